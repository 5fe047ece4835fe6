"""Traces, by their invariants."""
import collections
import xml.etree.ElementTree as ElementTree

from support import POLICIES, Case, echoes, eventually, load


def nanoseconds(micros):
    return round(micros * 1000)


class Trace(Case):
    def record(self, *flags):
        """Returns the events by thread name and event name."""
        server = self.server("--trace=trace.json", "--stats=stats.json",
                             "--interval=1ms", "--ticks=5000", *flags)
        peers = [server.connect() for _ in range(2)]
        for peer in peers * 20:
            self.assertTrue(echoes(peer))
        server.stop()
        self.trace = load("trace.json")
        events = self.trace["traceEvents"]
        names = {event["tid"]: event["args"]["name"] for event in events
                 if event["name"] == "thread_name"}
        found = collections.defaultdict(list)
        for event in events:
            if event["ph"] != "M":
                found[names[event["tid"]], event["name"]].append(event)
        return found

    def overlaps(self, found):
        holds = sorted((nanoseconds(event["ts"]), nanoseconds(event["dur"]))
                       for (_, state), events in found.items()
                       if state == "holding" for event in events)
        self.assertGreater(len(holds), 80)
        return sum(a[0] + a[1] > b[0] for a, b in zip(holds, holds[1:]))

    def test_holds_never_overlap_and_totals_agree_with_the_counters(self):
        for policy in POLICIES:
            found = self.record("--policy", policy, "--spinners=2")
            self.assertEqual(self.overlaps(found) > 0, policy == "none")
            if self.trace["otherData"]["dropped_events"]:
                self.assertIn(policy, ("eager", "tick"))  # never at rest
                continue
            for thread in load("stats.json")["threads"]:
                for state, count, total in (
                        ("holding", "acquisitions", "hold_s"),
                        ("waiting", "waits", "wait_s")):
                    events = found[thread["name"], state]
                    self.assertEqual(len(events), thread[count], policy)
                    self.assertAlmostEqual(
                        sum(event["dur"] for event in events) / 1e6,
                        thread[total], 6)
                self.assertEqual(len(found[thread["name"], "drop request"]),
                                 thread["drop_requests"])

    def test_a_full_buffer_counts_what_it_drops(self):
        found = self.record("--trace-events=10")
        self.assertLessEqual(len(found["io-1", "holding"]), 5)
        # Each of two threads takes and releases twice for each of 20 echoes.
        self.assertGreaterEqual(self.trace["otherData"]["dropped_events"],
                                2 * (4 * 20 - 10))

    def test_a_trace_is_drawn_as_a_timeline(self):
        self.record("--spinners=1")
        self.call("convoy", "report", "trace.json", "-o", "timeline.svg")
        svg = ElementTree.parse("timeline.svg").getroot()
        self.assertLessEqual({"spin-1", "waiting"}, set(svg.itertext()))
        self.assertTrue(any(node.get("class") == "holding" and node.get("d")
                            for node in svg.iter()))

    def test_lanes_show_who_holds_and_who_waits(self):
        server = self.server("--trace=/dev/null", "--spinners=2",
                             "--interval=60s")
        eventually(lambda: sorted(
            lane["states"] for lane in server.ask("lanes 10ms 8")["lanes"])
            == ["HHHHHHHH", "WWWWWWWW"])
