# The smallest set of vertices that touches every edge
_target_: problems.vertex_cover.VertexCover

solve:
  algorithms: compset_shc
  algorithm:
    shc: {stagnation: 1000}
