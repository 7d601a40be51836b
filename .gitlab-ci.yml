# A gate over several kinds of GPU runner. Copy it, and change the runners, the image and the config.
# Each runner carries its kind as a tag. The image is built from scripts/Containerfile.
workflow:
  rules:
    - if: $CI_PIPELINE_SOURCE == "web" # add merge requests once the runners exist

stages: [measure, judge]

variables:
  MTS_CONFIG: docs/gate.toml
  MTS_BASELINES: baselines

.on-gpu:
  image: mts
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
