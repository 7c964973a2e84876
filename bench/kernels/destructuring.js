// Object and array patterns, with defaults and rest, in parameters, declarations and assignments.
const orders = sequence(5000, 50)
  .map((n, id) => ({ id, size: [n, n + 1, n + 2], buyer: { rank: n & 3 }, paid: n > 9 }));
const weigh = ({ size: [width, height], buyer: { rank }, discount = 1 }) => width * height + rank - discount;

measure({ rounds: 30, expected: 16785132 }, () => {
  let [sum, low, high] = [0, 1, 2];
  for (let i = 0; i < orders.length; i++) {
    const { id, ...rest } = orders[i];
    const [first, ...others] = rest.size;
    [low, high] = [high, low];
    sum += weigh(rest) + id + first + others.length + low;
  }
  return sum;
});
