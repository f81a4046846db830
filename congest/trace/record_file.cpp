#include "congest/trace/record_file.hpp"

#include <zlib.h>

#include <array>

namespace congest {
namespace {

constexpr std::string_view check_pattern = R"(,"check":"00000000"})";
using CheckEnding = std::array<char, check_pattern.size()>;

std::uint32_t extend_check(std::uint32_t check, std::string_view text) {
  if (text.empty()) return check;
  return static_cast<std::uint32_t>(crc32_z(check, reinterpret_cast<const Bytef*>(text.data()), text.size()));
}

CheckEnding ending_for(std::uint32_t check) {
  CheckEnding ending{};
  check_pattern.copy(ending.data(), ending.size());
  for (std::size_t place = ending.size() - 3; check != 0; check >>= 4) {
    ending[place--] = "0123456789abcdef"[check & 15];
  }
  return ending;
}

std::string without_json_blanks(std::string_view line) {
  std::string compact;
  bool quoted = false;
  bool escaped = false;
  for (const char letter : line) {
    if (quoted || (letter != ' ' && letter != '\t')) compact += letter;
    if (letter == '"' && !escaped) quoted = !quoted;
    escaped = letter == '\\' && !escaped;
  }
  return compact;
}

}  // namespace

RecordWriter::RecordWriter(const std::string& path) : file_(path) {
  if (!path.ends_with(".gz")) return;
  constexpr int window_bits_for_gzip = 15 + 16;
  compressor_ = std::make_unique<z_stream>();
  if (deflateInit2(compressor_.get(), Z_BEST_SPEED, Z_DEFLATED, window_bits_for_gzip, 8,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  // Left to itself, zlib would write which system it runs on.
  static gz_header unix_header{.os = 3};
  deflateSetHeader(compressor_.get(), &unix_header);
}

RecordWriter::~RecordWriter() {
  if (compressor_) deflateEnd(compressor_.get());
}

void RecordWriter::write(std::string_view text) {
  check_ = extend_check(check_, text);
  pending_ += text;
  if (pending_.size() >= 1 << 16) pass_on(false);
}

std::uint64_t RecordWriter::end_record() {
  const CheckEnding ending = ending_for(check_);
  pending_.append(ending.data(), ending.size()) += '\n';
  return ++records_;
}

void RecordWriter::commit() {
  pass_on(true);
  file_.commit();
}

void RecordWriter::pass_on(bool last) {
  if (!compressor_) file_.write(pending_);
  constexpr std::size_t most_at_once = 1 << 20;
  for (std::size_t done = 0; compressor_ && done <= pending_.size(); done += most_at_once) {
    compressor_->next_in = reinterpret_cast<Bytef*>(pending_.data() + done);
    compressor_->avail_in = static_cast<uInt>(std::min(pending_.size() - done, most_at_once));
    const bool ends = last && pending_.size() - done < most_at_once;
    do {
      std::array<char, 1 << 14> packed;
      compressor_->next_out = reinterpret_cast<Bytef*>(packed.data());
      compressor_->avail_out = packed.size();
      deflate(compressor_.get(), ends ? Z_FINISH : Z_NO_FLUSH);
      file_.write({packed.data(), packed.size() - compressor_->avail_out});
    } while (compressor_->avail_out == 0);
  }
  pending_.clear();
}

bool CheckChain::accepts(std::string_view line) {
  return accepts_exactly(line) || accepts_exactly(without_json_blanks(line));
}

bool CheckChain::accepts_exactly(std::string_view line) {
  if (line.size() < check_pattern.size()) return false;
  const std::uint32_t check = extend_check(check_, line.substr(0, line.size() - check_pattern.size()));
  const CheckEnding ending = ending_for(check);
  if (!line.ends_with(std::string_view(ending.data(), ending.size()))) return false;
  check_ = check;
  return true;
}

}  // namespace congest
