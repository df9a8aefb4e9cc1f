import unhomoglyph from "unhomoglyph";
import { cleanName } from "@/client/names";
import { hashText } from "./random";

const UNNOTICED = /[\p{Default_Ignorable_Code_Point}\p{Z}\u0300-\u036F]/gu;

/** Equal for names that a reader could take for each other: by Unicode's confusables, letter case, accents or spaces. */
function appearanceOf(name: string): string {
  const plain = unhomoglyph(name.normalize("NFD")).normalize("NFKD");
  // A capital I has become l by now, so its lower case must too.
  return unhomoglyph(plain.toLowerCase()).replace(UNNOTICED, "").toLowerCase().replaceAll("i", "l");
}

/** Four hexadecimal digits, and other ones for each `part` of a longer tag. */
const tagOf = (id: string, part: number): string => (hashText(id, part) & 0xffff).toString(16).padStart(4, "0");

/**
 * The players, named so that they can be told apart. All whose names look alike get a tag, as in "Ada #3f9c". It comes
 * from the id, so a player has the same one each time and nobody keeps the plain name by coming first.
 */
export function withDistinctNames<Player extends { name: string }>(
  players: readonly Player[],
  idOf: (player: Player) => string,
): Player[] {
  const entries = players.map((player) => {
    // Names that were stored before they were cleaned on arrival.
    const plain = cleanName(player.name) || idOf(player);
    return { player, plain, name: plain, tag: "" };
  });
  // A tagged name can meet a name that imitates it, which takes another round with a longer tag.
  for (let round = 0; round < players.length; round++) {
    const looks = entries.map(({ name }) => appearanceOf(name));
    if (new Set(looks).size === looks.length) break;
    for (const [index, entry] of entries.entries()) {
      const look = looks[index] as string;
      if (looks.indexOf(look) === looks.lastIndexOf(look)) continue;
      entry.tag += tagOf(idOf(entry.player), entry.tag.length);
      entry.name = `${entry.plain} #${entry.tag}`;
    }
  }
  return entries.map(({ player, name }) => (name === player.name ? player : { ...player, name }));
}
