// Questions about paths, which are UTF-8 on every system.
#pragma once

#include <optional>
#include <string>

namespace mts {

// Empty for a bare name.
std::string folder_of(const std::string& path);
std::string name_in_folder(const std::string& path);

// `path` itself, if it is absolute or the folder is empty.
std::string path_from(const std::string& folder, const std::string& path);

// The way from `folder` to `path`, with forward slashes.
std::string path_between(const std::string& folder, const std::string& path);

// The same, if it leads only down, and `folder` is not the root.
std::optional<std::string> way_down(const std::string& folder, const std::string& path);

// As it is written: whether it starts at a root, or goes up.
bool leaves_its_folder(const std::string& path);

// Two slashes in front name another machine on Windows, and even asking after such a file reaches out to it.
bool is_on_another_machine(const std::string& path);

// An empty path stays empty.
std::string absolute_path(const std::string& path);

// Absolute, and behind any links. The file need not exist.
std::string real_path(const std::string& path);

// Of this program, behind any links.
std::string program_path();

std::string new_temporary_path(const std::string& name);

bool is_folder(const std::string& path);
bool same_file(const std::string& a, const std::string& b);

// Wherever links and ".." lead.
bool lies_within(const std::string& folder, const std::string& path);

// True for "-", pipes and devices, which can only be written in place.
bool is_stream(const std::string& path);

}  // namespace mts
