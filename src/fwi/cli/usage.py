"""The text of `fwi --help`."""

HELP = """\
fwi runs a lottery that anyone can check: who sits on a panel, who reviews a paper, who gets a place.

Try it on a built-in example:
  fwi +experiment=sortition          or reviewers, goods, places, explicit

Use your own spreadsheets (CSV or xlsx):
  fwi +experiment=sortition instance.people=people.csv instance.quotas=quotas.csv instance.size=30
  fwi +experiment=reviewers instance.bids=bids.csv

Make a draw that the public can trust:
  1. fwi frontier +experiment=... [key=value ...]     see what each alpha buys and costs
  2. fwi commit +experiment=... beacon.at=+2d out=my-draw
  3. publish my-draw/commitment.txt, and wait for the time that it names
  4. fwi draw my-draw                                 then publish all but private/

Check or explore a draw (LOG is a log file, or a folder that holds some):
  fwi verify LOG... [--commitment HEX] [--recompute] [--json]
  fwi replay LOG [--out DIR]                          tell it step by step; rebuild its files
  fwi report LOG [--out FILE]                         write its web page
  fwi sql "QUERY" [LOG...] [--format table|csv|json]  default: all of audits/

Settings, written key=value:
  alpha=0.25     0 is the fair lottery alone; 1 is always the best solution found
  seed=TEXT      the same input and seed give the same result (default: a fresh one)
  out=FOLDER     where the files go (default: a new folder in audits/)
  mixer=         simple, epsilon or exact
  prior=         the fair lottery. Panels: leximin, nash, uniform, spread, random_replace
                 Assignments: round_robin, serial_dictatorship, capped. Cap: prior.max_chance=
  mechanism=     how the best is found. Panels: medoids, kmeans_pp
                 Assignments: optimal, greedy, max_matching
  panels         instance.people= .size= .quotas= .id_column= .features=[a,b]
                 .household=[address,postcode] .already_selected= .declined=
  assignments    instance.bids= .constraints= .loads= .capacities= .per_item=
                 .min_load= .max_load= .welfare=
  explicit       instance.solutions=   a table of solution,value,probability
  any file       instance.sheet= .encoding=   Personal ids: instance.tickets=true|false
  commit         beacon.at= or beacon.round=, or beacon.source="dice at the town hall"
  --multirun     one run for each value, as in alpha=0,0.5,1

Exit status: 0 done, 1 verification failed, 2 bad input, 3 no solution keeps the rules.
Every command takes --help. The manual is in the project's docs folder."""
