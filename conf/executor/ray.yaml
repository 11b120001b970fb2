# Ray: embedded, or the cluster at `address`.
name: ray
workers: null
address: null
