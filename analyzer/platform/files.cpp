#include "analyzer/platform/files.hpp"

#include <stdio_ext.h>
#include <unistd.h>

#include <cstdlib>

namespace tap485 {

namespace {

template <class Cookie>
int delete_cookie(void* cookie) {
    const std::unique_ptr<Cookie> owned(static_cast<Cookie*>(cookie));
    return 0;
}

}  // namespace

File reopen_for_reading(std::FILE* file) {
    File copy(fdopen(dup(fileno(file)), "rb"));
    if (copy) std::rewind(copy.get());
    return copy;
}

File file_reading_from(ReadFunction read) {
    const cookie_io_functions_t functions{
        .read = [](void* cookie, char* into, std::size_t size) -> ssize_t {
            const auto got = (*static_cast<ReadFunction*>(cookie))({reinterpret_cast<Byte*>(into), size});
            return got ? static_cast<ssize_t>(*got) : -1;
        },
        .close = delete_cookie<ReadFunction>,
    };
    File file(fopencookie(std::make_unique<ReadFunction>(std::move(read)).release(), "r", functions));
    if (!file) throw std::bad_alloc();
    __fsetlocking(file.get(), FSETLOCKING_BYCALLER);
    return file;
}

File file_writing_to(std::function<void(Bytes)> write) {
    using WriteFunction = decltype(write);
    const cookie_io_functions_t functions{
        .write =
            [](void* cookie, const char* bytes, std::size_t size) {
                (*static_cast<WriteFunction*>(cookie))(as_bytes({bytes, size}));
                return static_cast<ssize_t>(size);
            },
        .close = delete_cookie<WriteFunction>,
    };
    File file(fopencookie(std::make_unique<WriteFunction>(std::move(write)).release(), "w", functions));
    if (!file || std::setvbuf(file.get(), nullptr, _IONBF, 0) != 0) throw std::bad_alloc();
    return file;
}

std::filesystem::path standard_input_path() { return "/dev/stdin"; }

bool sync_to_disk(std::FILE* file) {
    return std::fflush(file) == 0 && (fdatasync(fileno(file)) == 0 || errno == EINVAL);
}

bool is_serial_device_name(const std::string& path) {
    std::error_code unknown;
    const std::string real = std::filesystem::canonical(path, unknown).string();
    return real.starts_with("/dev/tty") || real.starts_with("/dev/pts/") || real.starts_with("/dev/rfcomm");
}

std::filesystem::path user_profile_folder() {
    const char* config = std::getenv("XDG_CONFIG_HOME");
    if (config != nullptr && config[0] == '/') return std::filesystem::path(config) / "tap485" / "profiles";
    const char* home = std::getenv("HOME");
    return home != nullptr ? std::filesystem::path(home) / ".config" / "tap485" / "profiles"
                           : std::filesystem::path();
}

std::filesystem::path own_executable() {
    std::error_code unknown;
    return std::filesystem::read_symlink("/proc/self/exe", unknown);
}

}  // namespace tap485
