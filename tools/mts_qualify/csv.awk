# Reads CSV as mts writes it. Row ROW of NAME.csv is in cell[NAME, ROW, COLUMN], and rows[NAME] counts them.

function split_cells(line, cells,    count) {
    for (line = line ","; match(line, /^("[^"]*")+,/) || match(line, /^[^,]*,/); line = substr(line, RLENGTH + 1)) {
        cells[++count] = substr(line, 1, RLENGTH - 1)
        gsub(/^"|"$/, "", cells[count])
    }
    return count
}

{ sub(/\r$/, "") }

FNR == 1 {
    table = FILENAME
    gsub(/^.*\/|\.csv$/, "", table)
    columns = split_cells($0, header)
    next
}

{
    split_cells($0, values)
    rows[table]++
    for (column = 1; column <= columns; column++) cell[table, rows[table], header[column]] = values[column]
    row_of[table, point(table, rows[table])] = rows[table]
}

# What was measured, such as "layered x3 on d24".
function setup(name, row,    k, layers) {
    k = cell[name, row, "k"]
    layers = cell[name, row, "layers"]
    return cell[name, row, "technique"] (k == "" ? "" : " k=" k) (layers == "" ? "" : " x" layers) " on " \
        cell[name, row, "format"]
}

function point(name, row) { return setup(name, row) " at " cell[name, row, "distance"] }

# A cell of the same point in another file. Empty if that lacks the point.
function twin(other, name, row, column) { return cell[other, row_of[other, point(name, row)], column] }
