#pragma once

#include <string>

#include "host/storage/store/database.hpp"

namespace sagitta {

// The store is of a later format version, which this program cannot use.
class LaterStore : public DatabaseError {
 public:
  using DatabaseError::DatabaseError;
};

// Opens a store, creating it or bringing it up to this format version. A file of another program is
// refused and left as it is. So is one of a later version, unless it says that this one may use it.
// An empty path gives a private store.
Database open_store(const std::string& path);

}  // namespace sagitta
