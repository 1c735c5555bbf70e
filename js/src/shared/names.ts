/** A shared start keeps at least this share of the room, so that the name can be recognised. */
const START_SHARE = 1 / 3;

/**
 * Each name in at most `most` characters. Names that would be cut to the same text lose their
 * shared start instead: "Satisfaction with the price" becomes "Satisfact…price".
 */
export function shortNames(names: string[], most: number): string[] {
  const short = names.map((name) => cut([...name], most));
  for (const text of new Set(short)) {
    const alike = [...new Set(names.filter((_, i) => short[i] === text))];
    if (alike.length < 2 || most < 2) continue;
    const apart = withoutSharedStart(alike, most);
    names.forEach((name, i) => {
      if (alike.includes(name)) short[i] = apart[alike.indexOf(name)];
    });
  }
  return short;
}

const cut = (letters: string[], most: number): string =>
  letters.length > most ? `${letters.slice(0, Math.max(most - 1, 0)).join("")}…` : letters.join("");

function withoutSharedStart(names: string[], most: number): string[] {
  const all = names.map((name) => [...name]);
  const [first] = all;
  let shared = 0;
  while (shared < first.length && all.every((each) => each[shared] === first[shared])) shared++;
  const least = Math.floor(most * START_SHARE);
  // The part that differs begins with its word, where there is room for that.
  const word = first.slice(0, shared).findLastIndex((each) => /[^\p{L}\p{N}]/u.test(each)) + 1;
  const from = word > 0 && shared - word < (most - least) / 2 ? word : shared;
  const longest = Math.max(...all.map((each) => each.length - from));
  const joined = (head: number, tail: number): string[] =>
    shortNames(
      all.map((each) => each.slice(tail).join("")),
      most - head - 1,
    ).map((rest) => `${first.slice(0, head).join("")}…${rest}`.replace("……", "…"));
  const short = joined(Math.min(from, Math.max(least, most - 1 - longest)), from);
  // Names that part in several places need all the room for those.
  return new Set(short).size === names.length ? short : joined(0, shared);
}
