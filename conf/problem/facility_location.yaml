# The sites to open, so that opening them and serving every client costs the least
_target_: problems.facility_location.FacilityLocation

solve:
  prefer: form
  algorithms: compset_ts
  algorithm:
    ts: {tenure: 5, stagnation: 1000}
