# A gate over several kinds of GPU runner. Copy it, and change the runners, the image and the config.
# Each runner carries its kind as a tag. The image holds the download: build it from scripts/Containerfile, and push it
# to your project's registry.
# The Docker executor passes no GPU in unless the runner's config.toml says so, under [runners.docker]:
#   gpus = "all"              for NVIDIA, with NVIDIA's Container Toolkit on the host
#   devices = ["/dev/dri"]    for AMD and Intel
workflow:
  rules:
    - if: $CI_PIPELINE_SOURCE == "web" # add merge requests once the runners exist

stages: [measure, judge]

variables:
  MTS_CONFIG: docs/gate.toml
  # MTS_RENDERER: build/adapter   # without this, your engine is never run. Build it in each job
  MTS_BASELINES: baselines

.on-gpu:
  image: $CI_REGISTRY_IMAGE/mts
  tags: [$RUNNER]
  timeout: 30m
  artifacts:
    when: always
    paths: [mts-out]
    reports:
      junit: mts-out/*/*.xml

measure:
  extends: .on-gpu
  stage: measure
  parallel:
    matrix:
      - RUNNER: [nvidia, amd]
        SHARD: ["1", "2", "3"]
  script:
    - /usr/share/mts/gate measure $RUNNER $SHARD/3

judge:
  extends: .on-gpu
  stage: judge
  when: always # one kind's failure must not hide another's verdict
  parallel:
    matrix:
      - RUNNER: [nvidia, amd]
        STEP: [judge, check]
  script:
    - /usr/share/mts/gate $STEP $RUNNER
