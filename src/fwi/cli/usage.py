"""The text of `fwi --help`."""

HELP = """\
fwi runs a lottery that anyone can check: who sits on a panel, who reviews a paper, who gets a place.

Do the whole job in a browser:
  fwi app

Try it on a built-in example:
  fwi +experiment=assembly           or invitations, sortition, reviewers, goods, places, explicit

Use your own spreadsheets (CSV, xlsx, xls or ods):
  fwi +experiment=assembly instance.people=people.csv instance.quotas=quotas.csv instance.size=30
  fwi +experiment=reviewers instance.bids=bids.csv
  fwi --config draw.yaml [key=value ...]              keep the settings in a file

Make a draw that the public can trust:
  1. fwi check +experiment=... [key=value ...]        see how your files are understood
  2. fwi frontier +experiment=... [key=value ...]     see what each alpha buys and costs
  3. fwi commit +experiment=... beacon.at=+2d out=my-draw
  4. fwi stamp my-draw                                then publish commitment.txt, and wait
  5. fwi draw my-draw                                 then publish all but private/
  6. fwi replace my-draw instance.declined=calls.csv  if some say no
  7. fwi export my-draw --to xlsx --out result.xlsx   or to a conference system

Check or explore a draw (LOG is a log file, or a folder that holds some):
  fwi verify LOG... [--commitment HEX] [--recompute] [--stamp-root PEM] [--json]
  fwi replay LOG [--out DIR]                          tell it step by step; rebuild its files
  fwi report LOG [--out FILE]                         write its web page
  fwi checker [--out FILE]                            write a page that checks anyone's report
  fwi sql "QUERY" [LOG...] [--format table|csv|json]  default: all of audits/

Settings, written key=value:
  alpha=0.25     0 is the fair lottery alone; 1 is always the mechanism's choice
  seed=TEXT      the same input and seed give the same result (default: a fresh one)
  out=FOLDER     where the files go (default: a new folder in audits/)
  mixer=         simple, epsilon or exact
  prior=         the fair lottery. Panels: leximin, nash, uniform, spread, random_replace
                 Assignments: round_robin, serial_dictatorship, capped
                 prior.max_chance= .representative= .effort=
  mechanism=     what heads gives. Both: balanced, with mechanism.tolerance=
                 Panels: medoids, kmeans_pp. Assignments: optimal, greedy, max_matching
  panels         instance.people= .size= .quotas= .slack= .id_column= .features=[a,b] .represent=
                 .household=[address,postcode] .eligible=[column:value] .age_on= .repeats=
  assignments    instance.bids= .layout= .scores= .conflicts= .keep= .agents= .items= .loads=
                 .capacities= .groups= .unlisted= .per_item= .min_load= .max_load= .welfare=
  explicit       instance.solutions=   a table of solution,value,probability
  any file       instance.sheet= .encoding=   Personal ids: instance.tickets=true|false
  the page       about.title= about.organiser= about.language=en|de|fr|es
  commit         beacon.at= or beacon.round=, or beacon.source="dice at the town hall"
  --multirun     one run for each value, as in alpha=0,0.5,1
  --cfg job      print the settings in effect. --config-dir DIR adds your own Hydra groups

Exit status: 0 done, 1 verification failed, 2 bad input, 3 no solution keeps the rules.
Every command takes --help. The manual is in the project's docs folder."""

HELP_OF = {
    "check": """\
fwi check +experiment=NAME [key=value ...]      or: fwi check --config FILE

Read the files, say how they were understood, and list what is doubtful. Nothing is drawn or written.
It takes the same settings as a draw: see fwi --help. It exits 3 if no solution keeps the rules.""",
    "replace": """\
fwi replace LOG instance.declined=WHO [key=value ...]

Fill the seats of those who declined. LOG is the latest round, and all else is taken from it.
Whoever declined in any round stays out. With a beacon. key the round is committed; without, it is drawn.

  instance.declined=       a list of ids or e-mail addresses, as in [P07,P21]; a file of them; or a
                           call sheet with a status for each member
  instance.status_column=  the call sheet's column of answers, or none if everyone listed declined
  instance.statuses=       what your own words mean, as in [abroad:declined,voicemail:confirmed]
  instance.quotas=         other quotas for this round, with instance.slack=. The change is recorded
  instance.size=           another number of seats, kept ones included. The change is recorded
  beacon.at= .round= .source=   seed=   out=   alpha=   and the other keys of fwi --help""",
}
