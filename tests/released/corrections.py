"""Every way in which the program may differ from a release, each with its reason. Nothing else may."""

# These describe the run, and not what was measured. A shard's checksum covers the first two.
UNPINNED_COLUMNS = {"frames", "tool_version", "checksum"}

# Times, and the choices that follow from them.
TIMING_COLUMNS = {"ms", "ratio", "spread", "clock", "repeats"}


def corrected_command(line):
    """The command line on which this program gives the released answer."""
    return line


def corrected_value(name, value):
    """A cell or a JSON value, from either program, without what a correction has changed."""
    # The release wrote a requirement's name into JSON as a number if it looked like one: "007" became 7.0.
    if name == "requirement" and str(value).replace(".", "").isdigit():
        return float(value)
    return value
