// The numbers that the processor's solver and the device's share, in what C++ and OpenCL C have in common.

#ifdef __cplusplus
#pragma once
#define COLLUVIA_CONSTANT inline constexpr
namespace colluvia::lava {
#else
#define COLLUVIA_CONSTANT __constant
#endif

/// The constants of laws-inl.hpp, in SI.
struct Lava {
  float weight;  ///< rho g
  float viscosity;
  float yield_stress;
  float flow_index;
  float stiffening;
  float eruption_temperature;
  float solidus;
  float ambient_temperature;
  float heat_capacity;  ///< rho c; this and the rest only matter with cooling
  float radiation;      ///< exposed fraction, emissivity and the Stefan-Boltzmann constant
  float convection;     ///< exposed fraction and the coefficient
  float conduction;     ///< sqrt(k rho c / pi)
  float diffusivity;
};

// What one step may do.
COLLUVIA_CONSTANT float most_cells = 0.7F;
COLLUVIA_CONSTANT float most_uphill = 0.1F;  // of the mean way; more stirs up lava that is coming to rest
COLLUVIA_CONSTANT float harmless_uphill = 0.02F;   // cells, while a vent or the cooling sets the shape
COLLUVIA_CONSTANT float unnoticed_uphill = 1e-4F;  // cells, at other times
COLLUVIA_CONSTANT float most_ageing = 0.03F;       // of the time since a source began
COLLUVIA_CONSTANT float most_cooling = 0.02F;      // of the way from the vent to the solidus
/// A step that exceeds those by more than this factor is tried again, shorter.
COLLUVIA_CONSTANT float most_excess = 1.5F;
COLLUVIA_CONSTANT int most_tries = 200;

// The relative errors that the solves may leave.
COLLUVIA_CONSTANT float look_ahead_tolerance = 0.3F;
COLLUVIA_CONSTANT float coupling_tolerance = 0.03F;

#ifdef __cplusplus
}  // namespace colluvia::lava
#endif
