/**
 * The choice to take when a page with no kernel does not hold the `wanted` one.
 * A keyboard step goes on in its direction, or it would snap back and never get past a gap.
 */
export function nearestHeld(
  held: number[],
  wanted: number,
  current: number,
  isStep: boolean,
): number {
  const ahead = held.filter((each) => (each - current) * (wanted - current) > 0);
  const choices = isStep && ahead.length ? ahead : held;
  return choices.reduce((best, each) =>
    Math.abs(each - wanted) < Math.abs(best - wanted) ? each : best,
  );
}
