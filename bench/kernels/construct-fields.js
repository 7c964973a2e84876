// Construction with fields, through two levels of super(). Its twin is construct-assigned.js.
class Entity {
  visible = true;
  parent = null;
  constructor(id) { this.id = id; }
}
class Body extends Entity {
  x = 1;
  y = 2;
  constructor(id) { super(id); }
}
class Sprite extends Body {
  scale = 1;
  constructor(id, frame) { super(id); this.frame = frame; }
}

measure({ rounds: 15, expected: 200140000 }, () => {
  let sum = 0;
  for (let i = 0; i < 20000; i++) {
    const sprite = new Sprite(i, i & 7);
    sum += sprite.id + sprite.x + sprite.y + sprite.frame + (sprite.visible ? 1 : 0);
  }
  return sum;
});
