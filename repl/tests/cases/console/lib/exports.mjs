export const count = 1;
export default class Shape {}
export function area() {}
