// Calls on one shape or a few. They are bare CPython functions, because pybind11's handling of arguments
// would cost more than the formulas.
#include <algorithm>

#include "bindings/kernel.hpp"

namespace stressraiser {
namespace {

constexpr py::ssize_t kMostPoints = 256;

// Floats, whole numbers, and plain arrays of one small shape.
class Arguments {
 public:
  // Those of a tuple count one by one. Returns whether all are such.
  bool read(PyObject* const* given, Py_ssize_t count) {
    for (Py_ssize_t k = 0; k < count; ++k) {
      if (!PyTuple_CheckExact(given[k])) {
        if (!add(given[k])) return false;
        continue;
      }
      for (Py_ssize_t j = 0; j < PyTuple_GET_SIZE(given[k]); ++j) {
        if (!add(PyTuple_GET_ITEM(given[k], j))) return false;
      }
    }
    return true;
  }

  // Returns whether no entry needs a warning or an error.
  bool run(const Kernel& kernel) {
    if (count_ != kernel.inputs) return false;
    const py::ssize_t padded = (size_ + kPadding - 1) / kPadding * kPadding;
    Block block{{}, result_, static_cast<std::size_t>(size_)};
    for (int k = 0; k < count_; ++k) {
      double* const column = columns_ + k * padded;
      const py::ssize_t own = data_[k] ? size_ : 1;
      std::copy_n(data_[k] ? data_[k] : numbers_ + k, own, column);
      std::fill(column + own, column + padded, column[0]);
      block.in[k] = column;
      block.constant |= !data_[k] << k;
    }
    const Counts counts = kernel.evaluate(block);
    return !counts.outside && !counts.rejected;
  }

  PyObject* result() const {
    if (!shaped_) return PyFloat_FromDouble(result_[0]);
    PyObject* const array = like(shaped_, nullptr, 0);
    if (array) std::copy_n(result_, size_, reinterpret_cast<double*>(py::detail::array_proxy(array)->data));
    return array;
  }

  // A float, or a view that cannot be written to.
  PyObject* frozen(int k) const {
    if (!data_[k]) return PyFloat_FromDouble(numbers_[k]);
    PyObject* const view = like(objects_[k], const_cast<double*>(data_[k]), kPlain);
    if (view && api().PyArray_SetBaseObject_(view, Py_NewRef(objects_[k])) != 0)
      return Py_DECREF(view), nullptr;
    return view;
  }

 private:
  using Api = py::detail::npy_api;
  static constexpr int kPlain = Api::NPY_ARRAY_C_CONTIGUOUS_ | Api::NPY_ARRAY_ALIGNED_;
  static const Api& api() { return Api::get(); }
  static PyObject* doubles() {
    static PyObject* const type = api().PyArray_DescrFromType_(Api::NPY_DOUBLE_);
    return type;
  }

  static PyObject* like(PyObject* array, double* data, int flags) {
    const auto* const own = py::detail::array_proxy(array);
    return api().PyArray_NewFromDescr_(api().PyArray_Type_, Py_NewRef(doubles()), own->nd,
                                       reinterpret_cast<Py_intptr_t*>(own->dimensions), nullptr, data, flags,
                                       nullptr);
  }

  bool add(PyObject* object) {
    if (count_ == kMostInputs) return false;
    const int k = count_++;
    objects_[k] = object, data_[k] = nullptr;
    if (PyFloat_Check(object)) return numbers_[k] = PyFloat_AS_DOUBLE(object), true;
    if (PyLong_CheckExact(object)) {
      int overflows = 0;
      numbers_[k] = static_cast<double>(PyLong_AsLongLongAndOverflow(object, &overflows));
      return !overflows;
    }
    if (Py_TYPE(object) != api().PyArray_Type_) return false;
    const auto* const array = py::detail::array_proxy(object);
    if (array->descr != doubles() || (array->flags & kPlain) != kPlain || array->nd == 0) return false;
    data_[k] = reinterpret_cast<const double*>(array->data);
    const auto* const first = py::detail::array_proxy(shaped_ ? shaped_ : object);
    if (!std::equal(array->dimensions, array->dimensions + array->nd, first->dimensions,
                    first->dimensions + first->nd))
      return false;
    shaped_ = object, size_ = 1;
    for (int axis = 0; axis < array->nd; ++axis) size_ *= array->dimensions[axis];
    return size_ > 0 && size_ <= kMostPoints;
  }

  int count_ = 0;
  py::ssize_t size_ = 1;
  PyObject* shaped_ = nullptr;
  PyObject* objects_[kMostInputs];
  const double* data_[kMostInputs];
  double numbers_[kMostInputs];
  alignas(64) double columns_[kMostInputs * kMostPoints], result_[kMostPoints];
};

const Kernel* kernel_of(PyObject* const* arguments, Py_ssize_t count) {
  if (count < 2) return PyErr_Format(PyExc_TypeError, "a kernel's handle and its inputs are needed"), nullptr;
  return static_cast<const Kernel*>(PyCapsule_GetPointer(arguments[0], kKernelCapsule));
}

// (handle, *inputs) to the result, or to None if the general route is needed.
PyObject* small_call(PyObject*, PyObject* const* arguments, Py_ssize_t count) {
  const Kernel* const kernel = kernel_of(arguments, count);
  if (!kernel) return nullptr;
  Arguments inputs;
  return inputs.read(arguments + 1, count - 1) && inputs.run(*kernel) ? inputs.result() : Py_NewRef(Py_None);
}

// (handle of a check, tuple of sizes, *other inputs) to the sizes as a shape keeps them, or likewise to None.
PyObject* small_shape(PyObject*, PyObject* const* arguments, Py_ssize_t count) {
  const Kernel* const check = kernel_of(arguments, count);
  if (!check) return nullptr;
  Arguments inputs;
  if (!PyTuple_CheckExact(arguments[1]) || !inputs.read(arguments + 1, count - 1) || !inputs.run(*check))
    return Py_NewRef(Py_None);
  PyObject* const sizes = PyTuple_New(PyTuple_GET_SIZE(arguments[1]));
  for (int k = 0; sizes && k < PyTuple_GET_SIZE(sizes); ++k) {
    PyObject* const size = inputs.frozen(k);
    if (!size) return Py_DECREF(sizes), nullptr;
    PyTuple_SET_ITEM(sizes, k, size);
  }
  return sizes;
}

template <class Function>
PyMethodDef bare(const char* name, Function* function) {
  return {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(function)), METH_FASTCALL,
          nullptr};
}

PyMethodDef functions[] = {bare("small_call", small_call), bare("small_shape", small_shape), {}};

}  // namespace

void bind_small_calls(py::module_& module) {
  py::detail::npy_api::get();  // it may throw, which a bare function must not
  if (PyModule_AddFunctions(module.ptr(), functions) != 0) throw py::error_already_set();
}

}  // namespace stressraiser
