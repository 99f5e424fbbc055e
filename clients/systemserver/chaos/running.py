"""Running what is left of a plan."""

import sys
from contextlib import closing

from systemserver.chaos.campaign import Campaign
from systemserver.chaos.plan import Engine, Plan, ResultT
from systemserver.chaos.pool import Pool
from systemserver.chaos.progress import Progress
from systemserver.chaos.progress_bar import progress_bar
from systemserver.chaos.trial import Trial

INTERRUPTED = "Interrupted. What was found so far is kept, and the same command resumes."


def run_and_shrink(
    campaign: Campaign, plan: Plan[Trial], engine: Engine, progress: Progress
) -> bool:
    """Returns whether it got to the end. After Ctrl-C, what was found is saved as it is."""
    try:
        run_plan(plan, engine, progress)
        for rule, finding in sorted(campaign.findings.items()):
            print(f"Shrinking `{rule}`...", file=sys.stderr)
            campaign.shrink(finding)
            if not campaign.draw(finding) and not isinstance(engine, Pool):
                hint = "If the scenario reads a file, the workers need it: --send PATH."
                print(f"`{rule}` did not happen again here. {hint}", file=sys.stderr)
    except KeyboardInterrupt:
        print(INTERRUPTED, file=sys.stderr)
        return False
    return True


def run_plan(plan: Plan[ResultT], engine: Engine, progress: Progress) -> None:
    """However it ends, the progress file counts each case once or not at all."""
    for other in progress.others():
        print(
            f"Ignoring {other}, the progress of a campaign with other options, files or code.",
            file=sys.stderr,
        )
    progress.resume(plan.tallies)
    total, done = len(plan.cases), len(progress.done)
    if done:
        print(f"Resuming from {progress.path}: {done} of {total} runs are done.", file=sys.stderr)
    if done == total:
        return
    cases = ((number, plan.cases[number]) for number in progress.done.missing(total))
    can_save = False
    try:
        with (
            progress_bar("running", total, done) as advance,
            closing(engine.run_all(plan.work, cases, total - done)) as arrivals,
        ):
            for results in arrivals:
                # Ctrl-C may come between counting a result and marking it as done.
                can_save = False
                for number, result in results:
                    for tally in plan.tallies.values():
                        tally.take(result)
                    progress.done.add(number)
                    advance(plan.count_failures())
                can_save = True
                progress.save_if_due(plan.tallies)
    finally:
        if can_save:
            progress.save(plan.tallies)
