# Holds paper.csv to the findings of Gilg et al. 2021. The bounds leave room for another device's rounding.

# The least clean gap at 2^power. It is huge where there is none.
function gap(name, power,    row, status) {
    row = row_of["paper", name " at " (power ? sprintf("%d", 2 ^ power) : "1.005")]
    status = cell["paper", row, "status"]
    if (status != "ok" && status != "unresolved" && status != "clipped") unmeasured = name
    return status == "ok" ? cell["paper", row, "mts"] + 0 : NO_GAP
}

# The widest gap, as a share of its distance.
function worst(name,    power, share, most) {
    for (power = 0; power < 30; power++) {
        share = gap(name, power) / 2 ^ power
        if (share > most) most = share
    }
    return most
}

function within(value, low, high) { return low <= value && value <= high }

function fails_far_away(name,    power, holds) {
    holds = gap(name, 16) < NO_GAP
    for (power = 25; power < 30; power++) holds = holds && gap(name, power) == NO_GAP
    return holds
}

function standard_grows(    power, fixed, holds) {
    holds = fails_far_away("standard on d24") && fails_far_away("standard on d32f")
    for (power = 4; power <= 20; power++) {
        fixed = gap("standard on d24", power)
        holds = holds && within(fixed / (4 ^ power / 2 ^ 24), 1 / 4, 8) && \
            within(gap("standard on d32f", power) / fixed, 1 / 4, 4)
    }
    return holds
}

# Luck with the distances moves a worst gap by up to 3 times, so a smaller lead shows nothing.
function reversed_is_best(    row, best, holds) {
    best = worst("reversed on d32f")
    holds = best < 1e-5 && within(worst("reversed-infinite on d32f") / best, 1 / 3, 3)
    for (row = 1; row <= rows["paper"]; row += 30) holds = holds && best <= 3 * worst(setup("paper", row))
    return holds
}

function linear_is_flat(    power, holds) {
    holds = 1
    for (power = 12; power <= 21; power++)
        holds = holds && within(gap("linear on d24", power) / (1e9 / 2 ^ 24), 1 / 2, 2)
    return holds
}

function log_is_best_on_fixed(    i, others, best, holds) {
    best = worst("log-fragment k=1 on d24")
    holds = best < 1e-4
    for (i = 1; i <= split("standard infinite reversed reversed-infinite linear", others); i++)
        holds = holds && best < worst(others[i] " on d24")
    return holds
}

function layers_help_and_decay(    name) {
    name = "layered x3 on d24"
    return gap(name, 10) < gap(name, 9) / 10 && within(gap(name, 19) / 2 ^ 9 / gap(name, 10), 10, 1e4)
}

function finding(words, holds) {
    findings = findings "| " words " | " (unmeasured ? "**not measured**: " unmeasured : holds ? "yes" : "**no**") " |\n"
    finding_count++
    findings_held += holds && !unmeasured
    unmeasured = ""
}

function judge_findings() {
    NO_GAP = 1e30
    finding("`standard` grows with the square of the distance, on d24 and d32f alike, and then fails", standard_grows())
    finding("Nothing clearly beats `reversed` on d32f, and `reversed-infinite` is close", reversed_is_best())
    finding("On d24, those two fail far away", \
        fails_far_away("reversed on d24") && fails_far_away("reversed-infinite on d24"))
    finding("`linear` on d24 needs about (far - near) / 2^24", linear_is_flat())
    finding("Logarithmic depth is the best single pass on d24", log_is_best_on_fixed())
    finding("A larger k is finer near the camera", gap("log-fragment k=1 on d24", 1) < gap("log-fragment k=0.001 on d24", 1))
    finding("Layers help at the start of each layer, and then decay", layers_help_and_decay())
    part("The paper's findings", findings_held + 0 " of " finding_count " hold", \
        findings_held == finding_count ? "" : "The manual's ranking of techniques. Rank them here, with `mts measure`.")
}
