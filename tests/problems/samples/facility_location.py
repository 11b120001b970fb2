from problems.facility_location import FacilityLocation
from problems.problem import Problem
from problems.sources.generators.random_facilities import random_facilities


def sample() -> Problem:
    return FacilityLocation(random_facilities(n=12, clients=15, opening=200).data)
