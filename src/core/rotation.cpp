#include "core/rotation.hpp"

#include <Eigen/Geometry>

namespace colluvia {

Quaternion Rotation::quaternion() const {
  Eigen::Matrix3d axes;
  axes << x.x, y.x, z.x, x.y, y.y, z.y, x.z, y.z, z.z;
  const Eigen::Quaternionf turn = Eigen::Quaterniond(axes).cast<float>();
  return {turn.x(), turn.y(), turn.z(), turn.w()};
}

}  // namespace colluvia
