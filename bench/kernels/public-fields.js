// The twin of private-fields.js.
class Particle {
  position = 0;
  speed = 1;
  bounces = 0;
  step() {
    this.position += this.speed;
    if (this.position > 100 || this.position < 0) {
      this.speed = -this.speed;
      this.bounces++;
    }
    return this.position + this.bounces;
  }
}

measure({ rounds: 15, expected: 53970400 }, () => {
  const particle = new Particle();
  let sum = 0;
  for (let i = 0; i < 100000; i++) sum += particle.step();
  return sum;
});
