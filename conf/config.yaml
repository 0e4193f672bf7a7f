defaults:
  - _self_
  - paper_data: redrawn
  - experiment: demo
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

task: run                 # run, plan (list what would run), report (rebuild from records) or calibrate
out: results/local        # records, runs.csv, figures, tables and report.html; the demo uses results/demo
data_dir: null            # where datasets are; null: COIUM_DATA, or else a per-user cache

# paper_data=original     runs the paper's experiments on its own six files, four of which are redrawn by default
datasets: null            # such as [chess,retail]; null: those of the experiment
algorithms: null          # such as [coium,coupm]; null: those of the experiment
min_util: null            # shares of the total utility; null: each dataset's own grid
min_util_abs: null        # or amounts
min_cor: null
repeats: null             # timed runs per cell; null: more for short cells and close calls, one for long ones
memory: true              # take each cell's allocation peak, in a pass that is not timed

timeout: null             # seconds of mining per run; null: the study's own
memory_limit_mb: null     # resident memory of a run's processes; null: 80% of the machine's or the cgroup's
skip_after_timeout: true  # do not try lower thresholds, or further repeats, after a timeout
retry: false              # do failed runs again

spmf_jar: null            # null: SPMF_JAR, or else the jar that the peers extra installs
untimed_jobs: null        # memory passes or compilations at a time; null: two, given two cores
side_by_side: false       # do that many runs at a time too, where only their counts matter
shards: null              # with -m, the number of jobs; null: one per core, or eight on a cluster
shard: null               # do only this one of the shards, from 0
targets: null             # for task=calibrate, the candidate counts; null: the paper's
optional: []              # external programs to go on without, if they are not installed

hydra:
  output_subdir: null
  job:
    name: coium-bench
    chdir: false
