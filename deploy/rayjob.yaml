# One sweep as a KubeRay job. It needs:
#   - KubeRay 1.5.1 or later, whose operator makes the token and hands it to every pod
#   - the image of deploy/Dockerfile, named below as compset-runner:local
#   - a volume claim `compset-results`, which only the head mounts
# Delete the job and apply it again to resume.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: compset-paper
spec:
  entrypoint: python -m runner +experiment=paper executor.address=auto output=/results/paper
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    # The operator asks the head how the job is doing, so it must know the token too.
    authOptions:
      mode: token
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"  # The head runs the driver, and no batches.
      template:
        spec:
          securityContext:
            fsGroup: 1000  # The image's user may then write to the volume.
          containers:
            - name: head
              image: compset-runner:local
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
                resources:
                  limits: {cpu: "8", memory: 8Gi}
