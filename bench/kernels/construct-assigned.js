// The twin of construct-fields.js: the constructors assign the same properties.
class Entity {
  constructor(id) { this.visible = true; this.parent = null; this.id = id; }
}
class Body extends Entity {
  constructor(id) { super(id); this.x = 1; this.y = 2; }
}
class Sprite extends Body {
  constructor(id, frame) { super(id); this.scale = 1; this.frame = frame; }
}

measure({ rounds: 15, expected: 200140000 }, () => {
  let sum = 0;
  for (let i = 0; i < 20000; i++) {
    const sprite = new Sprite(i, i & 7);
    sum += sprite.id + sprite.x + sprite.y + sprite.frame + (sprite.visible ? 1 : 0);
  }
  return sum;
});
