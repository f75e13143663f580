#include <colluvia/colluvia.hpp>
#include <iostream>

int main(int count, char** words) try {
  colluvia::Run run(words[count - 1]);
  std::cout << "Longest run-out: " << run.finish().results.at("runout_max") << " m\n";
} catch (const colluvia::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
