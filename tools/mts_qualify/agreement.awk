# Holds the device to itself, by a second way of measuring, and to what llvmpipe predicts for a GPU.

function listed(list, item) { return list (list == "" ? "" : ", ") item }

# How many times wider the first gap is. An empty cell is no gap, which is wider than any.
function times(first, second) {
    if (first == "" || second == "") return first == second ? 1 : first == "" ? 1e30 : 1e-30
    return second + 0 > 0 ? first / second : first + 0 > 0 ? 1e30 : 1
}

# Fights come and go as a gap widens, so two right searches can end up to 4 times apart.
function count_unlike_readback(name, fast, column,    row, status, measured, unlike) {
    for (row = 1; row <= rows[name]; row++) {
        status = cell[name, row, "status"]
        if (status == "unsupported" && twin(fast, name, row, "status") == status) continue
        measured++
        unlike += twin(fast, name, row, "status") != status || \
            !within(times(twin(fast, name, row, column), cell[name, row, column]), 1 / 4, 4)
    }
    compared += measured
    if (!measured) sample_lacking = "; a sample was not measured"
    return unlike
}

function judge_methods(    unlike, overruled, names, i, row) {
    unlike = count_unlike_readback("readback", "paper", "mts") + count_unlike_readback("sample-readback", "sample", "safe")
    for (i = 1; i <= split("paper surfaces surfaces-device sample", names); i++)
        for (row = 1; row <= rows[names[i]]; row++) overruled += cell[names[i], row, "queries_overruled"] == "yes"
    part("The fast method against readback", \
        compared - unlike " of " compared + 0 " points agree" sample_lacking \
        (overruled ? "; readback overruled it at " overruled : ""), \
        !sample_lacking && !unlike && !overruled ? "" : "The fast method, which is the default. Add `--method readback`.")
}

function judge_repeats(    row, replayed, alike, unlike) {
    for (row = 1; row <= rows["replays"]; row++)
        replayed += cell["replays", row, "at_mts"] == "clean" && cell["replays", row, "at_fights_at"] == "fight"
    for (row = 1; row <= rows["speed"]; row++) alike += cell["speed", row, "same_rows"] == "yes"
    unlike = alike < 3
    part("Replays, from both sides", replayed + 0 " of " rows["replays"] + 0 " brackets replay; " \
        (unlike ? "**other rows**" : "the same rows") " with more workers", \
        replayed && replayed == rows["replays"] && !unlike ? "" : \
        "Any figure from this device, since it does not draw the same frame twice alike.")
}

# `devices` lists every device that matches, and only one was measured.
function device_cell(format, column,    row) {
    for (row = 1; row <= rows["devices"]; row++)
        if (cell["devices", row, "renderer"] == cell["paper", 1, "renderer"] && cell["devices", row, "format"] == format)
            return cell["devices", row, column]
}

function judge_formats(    name, row, format, storage, unit, usual, measured, lacking, unlike, weaker, units) {
    name = "llvmpipe-devices"
    for (row = 1; row <= rows[name]; row++) {
        format = cell[name, row, "format"]
        storage = device_cell(format, "storage")
        if (storage == "") {
            lacking = listed(lacking, format)
            continue
        }
        measured++
        if (storage != cell[name, row, "asked"] && storage != cell[name, row, "storage"])
            unlike = listed(unlike, format " as " storage)
        unit = device_cell(format, "offset_unit") + 0
        usual = cell[name, row, "offset_unit"] + 0
        if (unit < 0.9 * usual) weaker = listed(weaker, format)
        if (!within(unit / usual, 0.9, 1.1)) units = listed(units, sprintf("%s: %.4g times llvmpipe's", format, unit / usual))
    }
    part("Depth storage", (unlike ? "Stores " unlike : measured + 0 " formats as on llvmpipe, or as asked") \
        (lacking ? "; does not offer " lacking : ""), measured && !unlike ? "" : \
        "Figures from here for a format that is stored as another, as a guide to other devices.")
    part("A polygon offset's unit", units ? units : measured ? "As on llvmpipe" : "Not measured", measured && !weaker ? "" : \
        "A polygon offset that passed on llvmpipe, for " (weaker ? weaker : "any format") ". It is weaker here; check it here.")
}

# Safe gaps lie on a scale of round numbers, on which twice 0.63 is 1.25 and twice 3.15 is 6.3.
function judge_grid(    name, row, bits, predicted, needs, verdict, most, kind, strict, lacking, measured, trouble) {
    name = "llvmpipe-surfaces"
    for (row = 1; row <= rows[name]; row++) {
        if (twin("surfaces", name, row, "safe_status") ~ /^(|unsupported)$/ || \
            twin("surfaces-device", name, row, "safe_status") ~ /^(|unsupported)$/) {
            lacking++
            continue
        }
        predicted = cell[name, row, "safe"]
        verdict = times(twin("surfaces", name, row, "safe"), predicted)
        needs = times(twin("surfaces-device", name, row, "safe"), predicted)
        if (verdict > needs) needs = verdict
        if (needs > most) most = needs
        if (needs > 2.04) kind++
        else if (verdict < 1 / 2.04) strict++
    }
    bits = device_cell("d24", "snapping_bits")
    if (device_cell("d24", "status") == "") part("The subpixel grid", "Not measured", "Verdicts from other devices.")
    else part("The subpixel grid", bits == "" ? "None that shows in depth, so verdicts add one of 8 bits" : bits " bits", \
        bits == "" || bits + 0 >= 8 ? "" : \
        "Verdicts from other devices, which assume 8 bits. For this one, give them `--subpixel-bits " bits "`.")
    measured = rows[name] - kind - strict - lacking " of " rows[name] " within 2 times"
    if (kind) {
        measured = measured "; " kind " need more here, " (most < 1e29 ? sprintf("up to %.0f times", most) : "or have no safe gap")
        trouble = "A pass on llvmpipe, since this device needs wider gaps. "
    }
    if (strict) {
        measured = measured "; " strict " need less here"
        trouble = trouble "A failure on llvmpipe, since this device needs narrower gaps. "
    }
    if (lacking) {
        measured = measured "; " lacking " not measured"
        trouble = trouble "Verdicts from llvmpipe for what this device does not support. "
    }
    part("Safe gaps against llvmpipe's", measured, trouble ? trouble "Run `check` here." : "")
}
