#include "io/weather_reader.hpp"

#include "support/support.hpp"

namespace colluvia::test {
namespace {

WeatherRecord record_of(const std::string& text, const std::map<std::string, std::string>& columns = {}) {
  const Scratch scratch;
  WeatherRecord record{columns, {}};
  read_weather(scratch.write("wind.dat", text), record);
  return record;
}

TEST(WeatherRecord, ReadsATableWithUnitsAndGaps) {
  const WeatherRecord record = record_of(
      "Date;Wind speed (km/h);Direction;Temp (F);Precip (mm/h)\n2020-01-01 00:00;36;270;32;2\n2020-01-01 "
      "00:30;-999;;14;0\n");
  EXPECT_EQ(record.interval, 1800);
  EXPECT_DOUBLE_EQ(record.rows[0].speed, 10);
  EXPECT_DOUBLE_EQ(record.rows[0].precipitation, 1e-3);
  EXPECT_DOUBLE_EQ(record.rows[1].temperature, 263.15);
  EXPECT_TRUE(std::isnan(record.rows[1].speed) && std::isnan(record.rows[1].from));
}

TEST(WeatherRecord, TakesColumnsByNumberOrHeading) {
  EXPECT_EQ(record_of("0 5 90\n60 6 100\n").rows[1].from, 100);
  EXPECT_EQ(record_of("0 90 5\n60 100 6\n", {{"time", "1"}, {"speed", "3"}, {"from", "2"}}).rows[1].speed, 6);
  EXPECT_EQ(record_of("time,Mast A,Mast B,dir\n0,1,2,3\n60,4,5,6\n", {{"speed", "Mast B"}}).rows[1].speed, 5);
}

TEST(WeatherRecord, ReadsToa5) {
  const WeatherRecord record = record_of(R"("TOA5","7","CR1000","7","OS.1","CPU:a.CR1","12","Table1"
"TIMESTAMP","RECORD","WS_ms_Avg","WindDir","AirTC_Avg"
"TS","RN","meters/second","degrees","Deg C"
"","","Avg","Smp","Avg"
"2021-02-01 10:00:00",0,7.5,200,-4
"2021-02-01 10:10:00",1,"NAN",210,-5
)");
  EXPECT_EQ(record.rows[0].speed, 7.5);
  EXPECT_DOUBLE_EQ(record.rows[1].temperature, 268.15);
  EXPECT_TRUE(std::isnan(record.rows[1].speed));
}

TEST(WeatherRecord, ReadsSmetWithItsMultipliersAndItsMarker) {
  const WeatherRecord record = record_of(R"(SMET 1.1 ASCII
[HEADER]
nodata = -9   # not the usual one
fields = timestamp TA VW DW PSUM
units_multiplier = 1 1 0.1 1 1
units_offset = 0 273.15 0 0 0
[DATA]
2010-06-22T12:00:00  -2  55  320  1.5
2010-06-22T13:00:00  -9  -9  330  0 ; iced up
)");
  EXPECT_DOUBLE_EQ(record.rows[0].speed, 5.5);
  EXPECT_DOUBLE_EQ(record.rows[0].temperature, 271.15);
  EXPECT_DOUBLE_EQ(record.rows[0].precipitation, 1.5e-3);
  EXPECT_TRUE(std::isnan(record.rows[1].speed) && std::isnan(record.rows[1].temperature));
}

TEST(WeatherRecord, RefusesWhatCannotBeWind) {
  const auto problem = [](const char* text, const std::map<std::string, std::string>& columns = {}) {
    return refusal([&] { record_of(text, columns); });
  };
  EXPECT_THAT(problem("0 270 5\n60 280 6\n"),
              HasSubstr("wind.dat:1: \"270\" in column 2 cannot be a wind speed"));
  EXPECT_THAT(problem("0 5 400\n60 6 90\n"), HasSubstr("a direction"));
  EXPECT_THAT(problem("60 5 90\n0 6 90\n"), HasSubstr("is not after"));
  EXPECT_THAT(problem("time,a,b\n0,5,90\n60,6,90\n"), HasSubstr("found no column for \"speed\""));
  EXPECT_THAT(problem("0 5 90\n60 6 90\n", {{"time", "7"}}), HasSubstr("has no column 7"));
  EXPECT_THAT(problem("0 5 90\n60 6 90\n", {{"sped", "2"}}), HasSubstr("did you mean \"speed\""));
}

TEST(WeatherRecord, ReadsRealStations) {
  SKIP_WITHOUT_SHARED();
  for (const auto& [name, rows, speed] : {std::tuple{"morocco.txt", 8760U, 2.737},
                                          {"greenland.dat", 432U, 6.073},
                                          {"weissfluhjoch.smet", 1440U, 0.8},
                                          {"arctic-winter.csv", 10080U, 5.79}}) {
    WeatherRecord record;
    read_weather(shared_folder() / "cases/wind-records" / name, record);
    EXPECT_EQ(record.rows.size(), rows) << name;
    EXPECT_NEAR(record.rows[0].speed, speed, 1e-3) << name;
  }
}

}  // namespace
}  // namespace colluvia::test
