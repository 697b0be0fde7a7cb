#include "bindings/solid.hpp"
#include "crack/body.hpp"
#include "formulas/crack_table.hpp"
#include "simd/dispatch.hpp"

namespace stressraiser {
namespace {

using PatchRow = std::tuple<int, double, double, int, double, double, std::array<SplineRow, 2>>;
using FaceRow = std::tuple<double, double, bool, double, int, int>;

CrackedBody make_body(const std::vector<PatchRow>& patches, const FaceRow& row, double nu,
                      double log_accuracy) {
  const auto face = std::apply([](auto... fields) { return CrackFace{fields...}; }, row);
  if (face.degree < 1 || face.degree > kMostCrackDegree) throw py::value_error("no such degree");
  CrackedBody body{{{}, 0b101, face.parity ? 1u : 0u, nu, log_accuracy}, face};
  for (const auto& [flat, level, outward, axis, centre, side, splines] : patches)
    body.patches.push_back({make_splines(splines), {flat, level, outward, axis, centre, side}});
  return body;
}

}  // namespace

void bind_crack(py::module_& module) {
  py::enum_<CrackFormula>(module, "CrackFormula")
      .value("EXACT_ELLIPSE", CrackFormula::kExactEllipse)
      .value("NEWMAN_RAJU", CrackFormula::kNewmanRaju)
      .value("ISIDA_PLATE", CrackFormula::kIsidaPlate)
      .value("BEND_SPECIMEN", CrackFormula::kBendSpecimen)
      .value("PIPE_CIRCUMFERENTIAL", CrackFormula::kPipeCircumferential)
      .value("PIPE_AXIAL", CrackFormula::kPipeAxial)
      .value("BAR_EMBEDDED", CrackFormula::kBarEmbedded);
  py::enum_<CrackLoad>(module, "CrackLoad")
      .value("TENSION", CrackLoad::kTension)
      .value("BENDING", CrackLoad::kBending)
      .value("THREE_POINT", CrackLoad::kThreePoint)
      .value("FOUR_POINT", CrackLoad::kFourPoint)
      .value("PRESSURE", CrackLoad::kPressure)
      .value("SEALED_PRESSURE", CrackLoad::kSealedPressure);
  py::enum_<CrackBody>(module, "CrackBody")
      .value("PLATE", CrackBody::kPlate)
      .value("BAR", CrackBody::kBar)
      .value("BAR_EMBEDDED", CrackBody::kBarEmbedded)
      .value("PIPE_CIRCUMFERENTIAL", CrackBody::kPipeCircumferential)
      .value("PIPE_AXIAL", CrackBody::kPipeAxial)
      .value("EDGE", CrackBody::kEdge)
      .value("THROUGH", CrackBody::kThrough);
  py::class_<CrackedBody>(module, "CrackedBody")
      .def(py::init(&make_body))
      .def_property_readonly("unknowns", &CrackedBody::unknowns)
      .def_property_readonly("front_end", [](const CrackedBody& body) { return body.face.end(); })
      .def("nodes",
           [](const CrackedBody& body) {
             Doubles nodes({body.surface_unknowns() / 3, 3});
             kernels().patch_nodes(body, reinterpret_cast<Point3*>(nodes.mutable_data()));
             return nodes;
           })
      .def("face_points",
           [](const CrackedBody& body, int order) {
             if (order < 1 || order > 64) throw py::value_error("no such order");
             Doubles rows({order * order, 3});
             kernels().face_points(body.face, order, rows.mutable_data());
             return rows;
           })
      .def("polynomials",
           [](const CrackedBody& body, const Doubles& points) {
             return rows_at(points, 1, body.face.terms(),
                            [&](auto... rest) { kernels().face_polynomials(body.face, rest...); });
           })
      .def("surface_rows",
           [](const CrackedBody& body, const Doubles& nodes, int first) {
             if (first < 0 || 3 * first + nodes.size() > body.surface_unknowns())
               throw py::value_error("no such nodes");
             return rows_at(nodes, 3, body.unknowns(), [&](const Point3* places, int count, double* rows) {
               kernels().surface_rows(body, places, count, first, rows);
             });
           })
      .def("face_rows", [](const CrackedBody& body, const Doubles& points) {
        return rows_at(points, 1, body.unknowns(), [&](auto... rest) {
          kernels().face_rows(body, rest...);
          kernels().finite_part_rows(body, rest...);
        });
      });
}

}  // namespace stressraiser
