// Where time_t has 32 bits, glibc's stat calls fail with EOVERFLOW on any file that was touched
// after January 2038. SQLite, libsndfile and std::filesystem would then open nothing. These take
// the place of glibc's, and saturate the times, which nothing here reads.
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <limits>

#if __TIMESIZE == 32

namespace {

timespec saturated(const statx_timestamp& time) {
  using Limits = std::numeric_limits<time_t>;
  return {static_cast<time_t>(std::clamp<int64_t>(time.tv_sec, Limits::min(), Limits::max())),
          static_cast<long>(time.tv_nsec)};
}

int status_of(int folder, const char* path, int flags, struct stat64* status) {
  struct statx wide{};
  if (statx(folder, path, flags | AT_NO_AUTOMOUNT, STATX_BASIC_STATS, &wide) != 0) {
    return -1;
  }
  *status = {};
  status->st_dev = makedev(wide.stx_dev_major, wide.stx_dev_minor);
  status->st_rdev = makedev(wide.stx_rdev_major, wide.stx_rdev_minor);
  status->st_ino = wide.stx_ino;
  status->st_mode = wide.stx_mode;
  status->st_nlink = wide.stx_nlink;
  status->st_uid = wide.stx_uid;
  status->st_gid = wide.stx_gid;
  status->st_size = static_cast<off64_t>(wide.stx_size);
  status->st_blksize = static_cast<blksize_t>(wide.stx_blksize);
  status->st_blocks = static_cast<blkcnt64_t>(wide.stx_blocks);
  status->st_atim = saturated(wide.stx_atime);
  status->st_mtim = saturated(wide.stx_mtime);
  status->st_ctim = saturated(wide.stx_ctime);
  return 0;
}

}  // namespace

int stat64(const char* path, struct stat64* status) noexcept {
  return status_of(AT_FDCWD, path, 0, status);
}

int lstat64(const char* path, struct stat64* status) noexcept {
  return status_of(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, status);
}

int fstat64(int descriptor, struct stat64* status) noexcept {
  return status_of(descriptor, "", AT_EMPTY_PATH, status);
}

#endif
