"""convoy-loadgen with a URL."""
import pathlib
import sys
import zlib

from support import SOURCE, Case, Server, strict_json

PAUSE_US = 20000  # as in mock_http.py


class Http(Case):
    def setUp(self):
        super().setUp()
        self.service = Server(self, self.serve(
            sys.executable, SOURCE / "tests/e2e/mock_http.py", 0))
        self.url = "http://" + self.service.address

    def fetch(self, path, *flags, **options):
        return self.loadgen(self.url + path, "-d1s", *flags, **options)

    def test_each_kind_of_reply_counts_and_none_is_an_error(self):
        for path in "", "/empty", "/close", "/unannounced":
            for flags in ["-c3"], ["--pipeline=2"], ["--rate=200"]:
                with self.subTest(path=path, flags=flags):
                    result = self.fetch(path, "-d0.5s", *flags)
                    self.assertGreater(result["requests"], 3)
                    self.assertEqual((result["errors"], result["http_path"]),
                                     (0, path or "/"))

    def test_requests_that_had_to_be_sent_again_are_counted(self):
        self.assertGreater(self.fetch("/unannounced")["resent"], 0)
        self.assertEqual(self.fetch("/close")["resent"], 0)

    def test_a_reply_counts_at_its_last_byte(self):
        for path in "/chunks", "/early", "/old":
            result = self.fetch(path)
            self.assertGreater(result["requests"], 1)
            self.assertGreaterEqual(result["latency_us"]["min"],
                                    0.99 * PAUSE_US)

    def test_a_bad_status_is_an_error_and_no_request(self):
        done = self.call("convoy-loadgen", self.url + "/missing", "-d1s",
                         "--json", status=1)
        result = strict_json(done.stdout)
        self.assertIn("status 404", done.stderr)
        self.assertEqual((result["requests"], result["partial"]), (0, False))
        self.assertGreater(result["errors_by_cause"]["status"], 1)

    def test_a_broken_reply_is_an_error_by_its_cause(self):
        for path, cause, words in (("/short", "bad_reply", "in the middle"),
                                   ("/garbage", "bad_reply", "not HTTP"),
                                   ("/twice", "bad_reply", "no request"),
                                   ("/mute", "closed", "closed by")):
            done = self.call("convoy-loadgen", self.url + path, "-d60s",
                             "--json", status=1)
            self.assertIn(words, done.stderr)
            self.assertEqual(
                strict_json(done.stdout)["errors_by_cause"][cause], 1)

    def test_a_body_goes_whole_with_each_request(self):
        body = bytes(range(256)) * 8192  # more than a socket holds
        pathlib.Path("body").write_bytes(body)
        result = self.fetch("/a", "--body=body", "--rate=4", "--pipeline=2")
        self.assertEqual((result["http_method"], result["body_bytes"]),
                         ("POST", len(body)))
        for _ in range(2):
            self.assertRegex(self.service.process.stdout.readline(),
                             f"^POST /a .* {zlib.crc32(body)}$")

    def test_a_reply_to_head_has_no_body(self):
        result = self.fetch("/head", "--method=head")
        self.assertGreater(result["requests"], 3)
        self.assertEqual(result["errors"], 0)

    def test_a_bad_method_or_body_is_refused_by_name(self):
        for flag, complaint in (("--body=gone", "--body: cannot read gone"),
                                ("--body=.", "--body.*directory"),
                                ("--body=/dev/zero", "--body.*over 64 MB"),
                                ("--method=GET /", "--method.*not a method")):
            self.refused(complaint, "convoy-loadgen", self.url, flag)
        self.refused("--method needs a URL", "convoy-loadgen", "--method=PUT")

    def test_the_request_is_what_was_asked_for(self):
        self.fetch("/a?b=%20#c", "--rate=2", "-H", "host: there", "-HX-A: 1 2")
        self.assertRegex(self.service.process.stdout.readline(),
                         r"^GET /a\?b=%20 HTTP/1.1User-Agent: \S+"
                         r"host: thereX-A: 1 2\n")

    def test_bad_input_is_refused_by_name(self):
        for words, complaint in (
                (["https://127.0.0.1/"], "https is not spoken"),
                (["ftp://127.0.0.1/"], "only http://"),
                (["http:///"], "no usable host"),
                ([self.url + "/a b"], "%20"),
                ([self.url, "-H", "A: 1\r\nB: 2"], "--header"),
                ([self.url, "-H", "no colon"], "--header"),
                ([self.url, "--size=4"], "--size"),
                ([self.service.address, "-H", "A: 1"], "needs a URL")):
            done = self.call("convoy-loadgen", *words, status=2)
            self.assertIn(complaint, done.stderr)
