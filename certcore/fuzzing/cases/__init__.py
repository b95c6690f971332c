"""The fuzzer's cases: what one is, how it is drawn and how it is shrunk."""
