#include "io/raster_writer.hpp"

#include "io/gdal.hpp"

namespace colluvia {
namespace {

GDALDatasetUniquePtr picture_of(Grid<std::uint8_t>& pixels) {
  const int columns = pixels.columns();
  const int rows = pixels.rows();
  GDALDatasetUniquePtr dataset(gdal::driver("MEM").Create("", columns, rows, 1, GDT_Byte, nullptr));
  if (!dataset ||
      dataset->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, columns, rows, &pixels(0, rows - 1), columns, rows,
                                          GDT_Byte, 1, -columns, nullptr) != CE_None) {
    throw std::runtime_error("cannot make a picture");
  }
  return dataset;
}

}  // namespace

void write_raster(const Path& path, Grid<float> values, const MapFrame& frame, const LayerInfo& info) {
  constexpr float marker = -9999;
  for (float& value : values.values()) value = std::isnan(value) ? marker : value;
  const gdal::Session session;
  Raster raster = Raster::on(frame, std::move(values));
  const auto dataset = gdal::view_of(raster, marker);
  dataset->GetRasterBand(1)->SetDescription(info.description.c_str());
  dataset->GetRasterBand(1)->SetUnitType(info.unit.c_str());
  dataset->SetMetadataItem("TIFFTAG_IMAGEDESCRIPTION", info.title.c_str());
  const gdal::MemoryFile file(".tif");
  file.copy(*dataset, "COG",
            {"COMPRESS=DEFLATE", "LEVEL=1", "PREDICTOR=YES", "BLOCKSIZE=256", "OVERVIEW_RESAMPLING=NEAREST",
             "BIGTIFF=IF_SAFER"},
            session);
  write_file(path, file.bytes());
}

std::string encode_grey_jpeg(Grid<std::uint8_t>& levels) {
  const gdal::Session session;
  const gdal::MemoryFile file(".jpg");
  file.copy(*picture_of(levels), "JPEG", {"QUALITY=85"}, session);
  return std::string(file.bytes());
}

std::string encode_indexed_png(Grid<std::uint8_t>& indices, std::span<const Colour> colours) {
  const gdal::Session session;
  GDALColorTable table;
  GDALColorEntry entry{255, 255, 255, 0};
  table.SetColorEntry(0, &entry);
  for (const Colour colour : colours) {
    entry = {colour.red, colour.green, colour.blue, 255};
    table.SetColorEntry(table.GetColorEntryCount(), &entry);
  }
  const auto dataset = picture_of(indices);
  dataset->GetRasterBand(1)->SetColorTable(&table);
  const gdal::MemoryFile file(".png");
  file.copy(*dataset, "PNG", {"ZLEVEL=4"}, session);
  return std::string(file.bytes());
}

std::string encode_base64(std::string_view bytes) {
  char* encoded =
      CPLBase64Encode(static_cast<int>(bytes.size()), reinterpret_cast<const GByte*>(bytes.data()));
  std::string text = encoded;
  CPLFree(encoded);
  return text;
}

std::string deflate(std::string_view bytes) {
  std::string packed(bytes.size() + bytes.size() / 16 + 1024, '\0');
  std::size_t size = 0;
  if (CPLZLibDeflate(bytes.data(), bytes.size(), 1, packed.data(), packed.size(), &size) == nullptr)
    throw std::runtime_error("cannot compress the report's data");
  packed.resize(size);
  return packed;
}

}  // namespace colluvia
