# Prints every Nth bracket of a result: its clean gap, its fight, that fight's pose, and the flags of its point.
END {
    for (row = 1; row <= rows[table]; row++) {
        if (cell[table, row, "status"] != "ok" || cell[table, row, "fights_at"] == "" || seen++ % every) continue
        flags = ""
        for (i = 1; i <= split("technique format k layers distance", names); i++)
            if (cell[table, row, names[i]] != "") flags = flags " --" names[i] " " cell[table, row, names[i]]
        print cell[table, row, "mts"], cell[table, row, "fights_at"], cell[table, row, "fight_pose"] flags
    }
}
