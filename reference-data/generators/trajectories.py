#!/usr/bin/env python3
"""Recomputes the tables listed in trajectories.csv with oracle.py, at the times they already have.

    trajectories.py [CASE ...]
"""
import csv, pathlib, subprocess, sys

here = pathlib.Path(__file__).resolve().parent
for case in csv.DictReader(open(here / "trajectories.csv")):
    if sys.argv[1:] and case["case"] not in sys.argv[1:]:
        continue
    table = here.parent / "problems" / "tables" / (case["case"] + ".csv")
    times = ",".join(row["t"] for row in csv.DictReader(open(table)))
    command = [sys.executable, here / "oracle.py", case["model"], case["settings"], "--times", times]
    table.write_text(subprocess.run(command, check=True, capture_output=True, text=True).stdout)
