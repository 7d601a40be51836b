# Run with -P. Writes OUTPUT, a C++ file that holds each of FILES under its path from ROOT,
# or under its bare name if it lies elsewhere.
set(entries "")
foreach(file IN LISTS FILES)
    file(RELATIVE_PATH name "${ROOT}" "${file}")
    if(name MATCHES "^\\.\\." OR IS_ABSOLUTE "${name}")
        get_filename_component(name "${file}" NAME)
    endif()
    file(READ "${file}" hex HEX)
    file(SIZE "${file}" size)
    string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
    string(APPEND entries "        {\"${name}\", {\"${escaped}\", ${size}}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"core/embedded.hpp\"
const std::map<std::string_view, std::string_view>& mts::embedded_files() {
    static const std::map<std::string_view, std::string_view> files = {
${entries}    };
    return files;
}
")
