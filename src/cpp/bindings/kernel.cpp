#include "bindings/kernel.hpp"

#include <algorithm>
#include <cmath>

#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

constexpr int kMostStages = 4;

struct Column {
  double* data;
  py::ssize_t stride;
};

// Contiguous columns go to the kernel as they are; others, and the ragged end, pass through buffers.
Counts run_blocks(const Kernel& kernel, const std::vector<Column>& inputs, Column output,
                  py::ssize_t rows_apart, std::size_t size) {
  alignas(64) double buffers[kMostInputs + 1][kBlock];
  std::vector<double> spare(kernel.outputs > 1 ? kernel.outputs * kBlock : 0);
  Counts counts;
  for (std::size_t first = 0; first < size; first += kBlock) {
    Block block{
        {}, spare.empty() ? buffers[kMostInputs] : spare.data(), std::min(kBlock, size - first), 0, kBlock};
    const std::size_t padded = (block.size + kPadding - 1) / kPadding * kPadding;
    const auto start = static_cast<py::ssize_t>(first), count = static_cast<py::ssize_t>(block.size);
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      const auto [data, stride] = inputs[k];
      const bool direct = stride == 1 && padded == block.size;
      block.constant |= (stride == 0) << k;
      block.in[k] = direct ? data + first : buffers[k];
      if (!direct && (stride != 0 || first == 0)) {
        for (py::ssize_t i = 0; i < count; ++i) buffers[k][i] = data[(start + i) * stride];
      }
      std::fill(buffers[k] + block.size, buffers[k] + padded, NAN);
    }
    const bool direct = output.data && output.stride == 1 && padded == block.size;
    if (direct) block.out = output.data + first, block.rows_apart = rows_apart;
    counts += kernel.evaluate(block);
    for (int row = 0; output.data && !direct && row < kernel.outputs; ++row) {
      for (py::ssize_t i = 0; i < count; ++i)
        output.data[row * rows_apart + (start + i) * output.stride] = block.out[row * kBlock + i];
    }
  }
  return counts;
}

using Vector = py::array_t<double, 0>;

py::tuple run(const Kernel& kernel, py::ssize_t size, const std::vector<Vector>& inputs,
              const std::optional<Vector>& output) {
  if (static_cast<int>(inputs.size()) != kernel.inputs) throw py::value_error("wrong number of inputs");
  const auto to_column = [size](const Vector& array) {
    if (array.ndim() == 0) return Column{const_cast<double*>(array.data()), 0};
    if (array.ndim() != 1 || array.size() != size) throw py::value_error("the columns differ in shape");
    return Column{const_cast<double*>(array.data()), array.strides(0) / py::ssize_t{sizeof(double)}};
  };
  std::vector<Column> columns;
  for (const Vector& input : inputs) columns.push_back(to_column(input));
  Column out{nullptr, 0};
  py::ssize_t rows_apart = 0;
  if (output && output->ndim() == 2) {
    if (output->shape(0) != kernel.outputs || output->shape(1) != size || output->strides(0) < 0)
      throw py::value_error("the results need a row each");
    out = {const_cast<double*>(output->data()), output->strides(1) / py::ssize_t{sizeof(double)}};
    rows_apart = output->strides(0) / py::ssize_t{sizeof(double)};
  } else if (output) {
    if (kernel.outputs != 1) throw py::value_error("the results need a row each");
    out = to_column(*output);
  }
  Counts counts;
  {
    const py::gil_scoped_release released;
    counts = run_blocks(kernel, columns, out, rows_apart, size);
  }
  return py::make_tuple(counts.outside, counts.rejected);
}

using Stage = std::pair<Kernel, std::vector<int>>;

// Kernels in a row, whose results stay in the cache. A stage names its inputs by number: first come the
// chain's own, then the constants, and then the result of each stage before it. The shapes beyond a range
// count once.
Kernel chain(int inputs, const std::vector<double>& constants, const std::vector<Stage>& stages) {
  const int given = inputs + static_cast<int>(constants.size());
  if (inputs < 1 || given > kMostInputs || stages.empty() || stages.size() > kMostStages)
    throw py::value_error("the chain is too long");
  for (std::size_t s = 0; s < stages.size(); ++s) {
    const auto& [kernel, sources] = stages[s];
    const auto is_known = [&](int source) { return source >= 0 && source < given + static_cast<int>(s); };
    if (kernel.outputs != 1 || kernel.inputs != static_cast<int>(sources.size()) ||
        !std::all_of(sources.begin(), sources.end(), is_known))
      throw py::value_error("a stage does not fit into its chain");
  }
  std::vector<double> filled;
  for (const double constant : constants) filled.insert(filled.end(), kBlock, constant);
  return {inputs, [=](const Block& block) {
            alignas(64) double results[kMostStages][kBlock];
            const unsigned constant = block.constant | ((1u << given) - (1u << inputs));
            Counts counts;
            for (std::size_t s = 0; s < stages.size(); ++s) {
              const auto& [kernel, sources] = stages[s];
              Block own{{}, s + 1 == stages.size() ? block.out : results[s], block.size};
              for (int k = 0; k < kernel.inputs; ++k) {
                const int source = sources[k];
                own.in[k] = source < inputs  ? block.in[source]
                            : source < given ? filled.data() + (source - inputs) * kBlock
                                             : results[source - given];
                own.constant |= (constant >> source & 1) << k;
              }
              const Counts found = kernel.evaluate(own);
              counts = {std::max(counts.outside, found.outside), counts.rejected + found.rejected};
            }
            return counts;
          }};
}

}  // namespace

void bind_kernel(py::module_& module) {
  py::class_<Kernel>(module, "Kernel")
      .def_readonly("outputs", &Kernel::outputs)
      .def("run", &run)
      .def("handle", [](const Kernel& kernel) {
        if (kernel.outputs != 1) throw py::value_error("a small call has one result");
        return py::capsule(new Kernel(kernel), kKernelCapsule,
                           [](void* copy) { delete static_cast<Kernel*>(copy); });
      });
  module.def("chain", &chain);
  module.def("extent", [](const py::array_t<double, py::array::c_style>& values) {
    double extent[2] = {HUGE_VAL, -HUGE_VAL};
    const double* const data = values.data();
    const std::size_t size = values.size();
    const py::gil_scoped_release released;
    kernels().widen_extent(data, size, extent);
    return std::pair(extent[0], extent[1]);
  });
}

}  // namespace stressraiser
