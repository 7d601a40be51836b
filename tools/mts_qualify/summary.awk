# Prints the summary in Markdown, and exits 1 if a part disagrees.

# `distrust` names the figures not to trust. It is empty if the part agrees.
function part(name, measured, distrust) {
    parts = parts "| " name " | " (distrust ? "**disagrees**" : "agrees") " | " measured " |\n"
    part_count++
    if (!distrust) return
    distrusted = distrusted "- " distrust "\n"
    disagreements++
}

# A driver's words stay text.
function as_code(text) {
    gsub(/`/, "'", text)
    return "`" text "`"
}

function print_speed(    row, seconds) {
    for (row = 1; row <= rows["speed"]; row++) seconds[cell["speed", row, "run"]] = cell["speed", row, "milliseconds"] / 1000
    printf "\nThe paper's experiment, %d points, took %.1f s with one worker, %.1f s with two and %.1f s with four.\n", \
        rows["paper"], seconds[1], seconds[2], seconds[4]
    if (!rows["readback"] || !seconds[2]) return
    printf "Readback took %.1f s for %d of them. For each point, the fast method with two workers is %.0f times as fast.\n", \
        seconds["readback"], rows["readback"], seconds["readback"] / rows["readback"] / (seconds[2] / rows["paper"])
}

function require_one_device(    names, i, row) {
    for (i = 1; i <= split("paper readback surfaces surfaces-device sample sample-readback", names); i++)
        for (row = 1; row <= rows[names[i]]; row++)
            if (rows["paper"] && cell[names[i], row, "renderer"] != cell["paper", 1, "renderer"]) {
                print "error: the device changed during the run; choose one with MTS_DEVICE" > "/dev/stderr"
                exit 3
            }
}

END {
    require_one_device()
    judge_methods()
    judge_repeats()
    judge_formats()
    judge_grid()
    judge_findings()
    if (disagreements) printf "\n**Only in part: %d of %d parts agree.** Do not trust:\n\n%s", part_count - disagreements, part_count, distrusted
    else printf "\n**Yes: all %d parts agree.**\n", part_count
    printf "\nmts %s on %s, with %s.\n", cell["paper", 1, "tool_version"], as_code(cell["paper", 1, "renderer"]), \
        as_code(cell["paper", 1, "driver"])
    if (cell["paper", 1, "software"] == "yes") print "This is a software renderer: its figures are not a GPU's."
    printf "\n| Part | Result | Measured |\n| --- | --- | --- |\n%s", parts
    printf "\n| Finding of Gilg et al. 2021 | Holds here |\n| --- | --- |\n%s", findings
    print_speed()
    exit disagreements > 0
}
