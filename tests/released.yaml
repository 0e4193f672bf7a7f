# What version 0.1.0 (commit fa1a36b) offered, read from its code. All of it must keep working.
# In a list of parameters, ? marks an optional one, and those after * go by keyword.
exported: Database InputError InputWarning Patterns ResultLimitError Thresholds mine read
parameters:
  coium.Database: offsets items utilities codes labels decimals?
  coium.Database.from_transactions: transactions
  coium.Database.amount: self stored
  coium.Database.head: self transactions
  coium.Patterns.from_itemsets: db itemsets candidates?
  coium.Patterns.head: self count?
  coium.Patterns.blocks: self
  coium.Patterns.to_frame: self
  coium.Patterns.write: self path format?
  coium.Patterns.plot: self ax? * labelled?
  coium.Thresholds: min_util min_cor
  coium.Thresholds.of: db * min_util? min_util_abs? min_cor?
  coium.mine: source * min_util? min_util_abs? top_k? min_cor? min_length? max_length? threads? algorithm?
    max_results? progress?
  coium.read: source * transaction? item? utility? quantity? price? profits? names? input_format? sheet? encoding?
    separator? decimal? places?
  coium.paper.coium: db thresholds * max_results? progress? twu_pruning? lu_pruning? su_pruning? kulc_pruning?
  coium.paper.coium_as_printed: db thresholds * max_results? progress?
  coium.fast.coium_fast: db thresholds * top_k? min_length? max_length? threads? max_results? progress? kulc_filter?
    kulc_budget? early_exit? merge_rows? narrow_rows? subset_sums?
  baselines.coupm.coupm: db thresholds * max_results? progress?
  baselines.cohui_miner.cohui_miner: db thresholds * skip_earlier? max_results? progress?
  coium.paper.walkthrough.node_at: db thresholds itemset? * as_printed?
  experiments.runs.table.read: path
  experiments.runs.table.in_study: runs study
  experiments.datasets.DatasetSpec: name title kind? slice? file? read? urls? generator? utility_seed? fingerprint?
    transactions? items? count_tolerance? min_util? min_util_abs? min_cor? grid?
  experiments.datasets.DatasetSpec.from_config: name config
  experiments.datasets.describe: db
  experiments.datasets.load: spec data_dir?
  experiments.datasets.suggest_grid: db min_cor?
attributes:
  coium.Database: offsets items utilities codes labels decimals total total_utility supports fingerprint
  coium.InputError: ''
  coium.InputWarning: ''
  coium.Patterns: db candidates
  coium.ResultLimitError: ''
  coium.Thresholds: min_util min_cor
  experiments.datasets.DatasetSpec: name title kind slice file read urls generator utility_seed fingerprint
    transactions items count_tolerance min_util min_util_abs min_cor grid synthetic
flags:
  mine: --min-util --min-util-abs --top-k --min-cor --min-length --max-length -o --output --format --plot
    --transaction --item --utility --quantity --price --profits --names --input-format --sheet --encoding
    --separator --decimal --places --threads --max-results --algorithm
  info: --transaction --item --utility --quantity --price --profits --names --input-format --sheet --encoding
    --separator --decimal --places
keys:
  task: run
  out: results/local
  data_dir: null
  datasets: null
  algorithms: null
  min_util: null
  min_util_abs: null
  min_cor: null
  repeats: 3
  memory: true
  timeout: null
  memory_limit_mb: null
  skip_after_timeout: true
  retry: false
  spmf_jar: null
  untimed_jobs: null
  shards: null
  shard: null
  targets: null
  optional: []
configs:
  algorithm: cohui_miner cohui_miner_skip_earlier coium coium_as_printed coium_fast coupm spmf_efim
  dataset: bmspos bmspos_slice chess foodmart mushroom retail synthetic_bmspos synthetic_dense synthetic_sparse
    synthetic_t40i10d100k t10i4d100k t40i10d100k t40i10d100k_slice
  experiment: ablation candidates demo memory paper peers runtime scalability
  study: ablation grid peers scalability variants
downloaded_as:
  bmspos: BMS-POS.csv
  bmspos_slice: BMS-POS_175k_slice.csv
  chess: chess_utility_spmf.txt
  foodmart: foodmart.txt
  mushroom: mushroom_utility_spmf.txt
  retail: retail_utility_spmf.txt
  t10i4d100k: T10I4D100K.dat
  t40i10d100k: T40I10D100K.dat
  t40i10d100k_slice: T40I10D100K_10k_slice.dat
