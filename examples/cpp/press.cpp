// Lowers a plate on a ball of jelly until the ball pushes back with 5 N.

#include <iostream>
#include <pliant/error.hpp>
#include <pliant/simulation.hpp>

constexpr const char* scene_text = R"(
simulation = { cell_size = 0.01, fps = 100, frames = 40 }
bodies = [{ name = "ball", material = "jelly", shape = { type = "sphere", radius = 0.04 } }]
colliders = [
  { name = "plate", shape = { type = "plane", point = [0, 0.04, 0], normal = [0, -1, 0] } },
  { name = "floor", shape = { type = "plane", point = [0, -0.04, 0], normal = [0, 1, 0] } },
])";

int main() try {
  const pliant::Scene scene = pliant::Scene::parse(scene_text);
  pliant::Simulation simulation(scene);
  while (simulation.frame() < scene.frames() && simulation.forces()[0].value[1] < 5) {
    simulation.move_collider("plate", {0, -0.001 * (simulation.frame() + 1), 0});
    simulation.advance_frame();
  }
  simulation.save("pressed.pliant");

  pliant::Simulation later = pliant::Simulation::restore(scene, "pressed.pliant");
  const pliant::BodyFrame ball = later.points(scene.body_index("ball"));
  std::cout << ball.positions.size() << " points, pressed by " << later.frame() << " mm\n";
} catch (const pliant::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
