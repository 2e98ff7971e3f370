// Trims a repeated character from the end of a text in linear time.
// A pattern such as /=+$/ takes quadratic time, because it starts again at every character of a long run.

export function withoutTrailing(text: string, char: string): string {
  let end = text.length;
  while (text[end - 1] === char) end--;
  return text.slice(0, end);
}
