#include "sim/cosim/modules.hpp"

#include <cstring>

namespace sagitta::sim {

bool transport(tlm::tlm_initiator_socket<>& socket, tlm::tlm_command command, uint32_t address,
               std::span<uint32_t> words) {
  tlm::tlm_generic_payload payload;
  payload.set_command(command);
  payload.set_address(address);
  payload.set_data_ptr(reinterpret_cast<unsigned char*>(words.data()));
  payload.set_data_length(static_cast<unsigned>(words.size_bytes()));
  payload.set_streaming_width(payload.get_data_length());
  sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
  socket->b_transport(payload, delay);
  return payload.is_response_ok();
}

GuardedModule::GuardedModule(const sc_core::sc_module_name& name) : sc_module(name) {
  constexpr size_t kStackBytes = size_t{1} << 20;
  SC_THREAD(guard);
  set_stack_size(kStackBytes);
}

void GuardedModule::guard() {
  try {
    behave();
  } catch (const sc_core::sc_unwind_exception&) {
    throw;
  } catch (...) {
    failure_ = std::current_exception();
    sc_core::sc_pause();
  }
}

void GuardedModule::rethrow_failure() const {
  if (failure_) {
    std::rethrow_exception(failure_);
  }
}

void Converter::behave() {
  for (abi::SampleBlock block{}; source_.read(block);) {
    blocks.write(std::make_shared<abi::SampleBlock>(block));
  }
  ended_ = true;
}

FabricModule::FabricModule(const sc_core::sc_module_name& name, CosimOptions options)
    : GuardedModule(name),
      model_(options, std::bind_front(&FabricModule::fetch_block, this),
             std::bind_front(&FabricModule::write_burst, this)) {
  registers.register_b_transport(this, &FabricModule::access_register);
}

void FabricModule::behave() {
  while (true) {
    model_.run(abi::kFrameClocks);
    wait(clock_periods(abi::kFrameClocks));
  }
}

bool FabricModule::fetch_block(abi::SampleBlock& block) {
  std::shared_ptr<abi::SampleBlock> next;
  if (blocks.nb_read(next)) {
    block = *next;
  }
  return next != nullptr;
}

bool FabricModule::write_burst(uint32_t address, std::span<const uint32_t> words) {
  std::vector<uint32_t> copy(words.begin(), words.end());
  return transport(dma, tlm::TLM_WRITE_COMMAND, address, copy);
}

void FabricModule::access_register(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  const uint64_t before = model_.clocks();
  const auto offset = static_cast<uint32_t>(payload.get_address());
  uint32_t& word = *reinterpret_cast<uint32_t*>(payload.get_data_ptr());
  bool okay = true;
  if (payload.is_read()) {
    word = model_.read(offset);
  } else {
    okay = model_.write(offset, word);
  }
  payload.set_response_status(okay ? tlm::TLM_OK_RESPONSE : tlm::TLM_GENERIC_ERROR_RESPONSE);
  delay += clock_periods(model_.clocks() - before);
}

Memory::Memory(const sc_core::sc_module_name& name, uint32_t base, size_t bytes)
    : sc_module(name), base_(base), bytes_(bytes) {
  socket.register_b_transport(this, &Memory::store);
}

void Memory::store(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
  const uint64_t address = payload.get_address();
  const bool inside =
      address >= base_ && address - base_ + payload.get_data_length() <= bytes_.size();
  if (inside) {
    std::memcpy(&bytes_[address - base_], payload.get_data_ptr(), payload.get_data_length());
  }
  payload.set_response_status(inside ? tlm::TLM_OK_RESPONSE : tlm::TLM_ADDRESS_ERROR_RESPONSE);
}

}  // namespace sagitta::sim
