title: Every subset
command: ["{python}", "{here}/enumerate_subsets.py", "{input}", "{output}", "{min_util_abs}", "{min_cor}"]
runtime_pattern: 'in ([\d.]+) s'
candidates_pattern: 'tried (\d+) itemsets'
