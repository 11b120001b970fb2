from problems.sources.generators.planted_clique import planted_clique
from problems.vertex_cover import VertexCover


def sample():
    return VertexCover(planted_clique(n=12).data)
