// A few invisible characters are part of how a script or an emoji is written. Each pattern here takes one such character
// where it belongs, and `cleanName` removes it anywhere else.

const INVISIBLE = String.raw`[\p{Default_Ignorable_Code_Point}\uFFF9-\uFFFC]`;
/** A letter or mark of a script in which a joiner can change the shape, such as Arabic or Devanagari. */
const SHAPED = String.raw`(?![\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{scx=Common}\u0300-\u036F]|${INVISIBLE})[\p{L}\p{M}]`;
const PICTURE = String.raw`\p{Extended_Pictographic}`;

const MEANINGFUL = [
  // Joiners, in words and between emoji
  String.raw`(?<=${SHAPED})[\u200C\u200D]|(?<=[\p{L}\p{N}])(?<!${INVISIBLE})[\u200C\u200D](?=${SHAPED})`,
  String.raw`(?<=${PICTURE}[\p{Emoji_Modifier}\uFE0F]?)\u200D(?=${PICTURE})`,
  // Selectors: an emoji's style, a keycap, the form of a Han character or of another letter
  String.raw`(?<=${PICTURE})[\uFE0E\uFE0F]|(?<=[0-9#*])\uFE0F(?=\u20E3)`,
  String.raw`(?<=\p{sc=Han}|${SHAPED})[\uFE00-\uFE0D]|(?<=\p{sc=Han})[\u{E0100}-\u{E01EF}]`,
  String.raw`(?<=[\u1820-\u18AA])[\u180B-\u180F]{1,2}|(?<=[\u0591-\u05C7])\u034F`,
  // The tags that make the flag of England, Scotland or Wales
  String.raw`(?<=\u{1F3F4})[\u{E0030}-\u{E0039}\u{E0061}-\u{E007A}]{3,7}\u{E007F}`,
];

const INVISIBLES = new RegExp(`(?=${INVISIBLE})(?:(${MEANINGFUL.join("|")})|.)`, "gu");

/** Line and paragraph separators, and symbols that are drawn as nothing. */
const BLANKS = /[\u2028\u2029\u2800\u{1D159}]/gu;

/** Marks and spaces alone show nothing. Unassigned code points count, since they may be emoji newer than this runtime. */
const VISIBLE = /[^\p{M}\p{Z}\p{Cf}]/u;

/** A name without the characters that hide, or that turn the text around it. Empty if nothing in it can be seen. */
export function cleanName(name: string): string {
  const cleaned = name.replace(INVISIBLES, "$1").replace(BLANKS, " ").trim();
  return VISIBLE.test(cleaned) ? cleaned : "";
}
