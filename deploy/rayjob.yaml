# One sweep as a KubeRay job. It needs:
#   - an image with compset-runner and ray[default] installed, named below as compset-runner:local
#   - a volume claim `compset-results`, which only the head mounts
#   - kubectl create secret generic compset-ray --from-literal=token="$(openssl rand -hex 32)"
# Delete the job and apply it again to resume.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: compset-paper
spec:
  entrypoint: python -m runner +experiment=paper executor.address=auto output=/results/paper
  shutdownAfterJobFinishes: true
  submitterPodTemplate:
    spec:
      restartPolicy: Never
      containers:
        - name: submitter
          image: compset-runner:local
          env: &ray-environment
            - {name: RAY_USAGE_STATS_ENABLED, value: "0"}
            - {name: RAY_AUTH_MODE, value: token}
            - name: RAY_AUTH_TOKEN
              valueFrom:
                secretKeyRef: {name: compset-ray, key: token}
  rayClusterSpec:
    rayVersion: "2.61.0"
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"  # The head runs the driver, and no batches.
      template:
        spec:
          containers:
            - name: head
              image: compset-runner:local
              env: *ray-environment
              resources:
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts:
                - {name: results, mountPath: /results}
          volumes:
            - name: results
              persistentVolumeClaim: {claimName: compset-results}
    workerGroupSpecs:
      - groupName: workers
        replicas: 4
        minReplicas: 4
        maxReplicas: 4
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: compset-runner:local
                env: *ray-environment
                resources:
                  limits: {cpu: "8", memory: 8Gi}
