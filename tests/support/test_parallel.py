from loessf.support.parallel import over_ranges


def test_a_task_that_stops_early_is_resumed():
    seen = []

    def task(start, stop):
        seen.append(start)
        return start + 1

    over_ranges(task, 50, 4, 3, "")
    assert sorted(seen) == list(range(50))
