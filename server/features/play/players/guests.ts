import { randomBytes } from "node:crypto";
import type { PlayerRow } from "../store/rows";

const ID_BYTES = 10;
const GUEST_BOT_ID = new RegExp(`^bot-[0-9a-f]{${2 * ID_BYTES}}$`);

export const newGuestId = (kind: "guest" | "bot"): string => `${kind}-${randomBytes(ID_BYTES).toString("hex")}`;

/** Anybody can make one. That includes a guest who says that it is a bot, which only its id tells from a backend's. */
export const isGuest = ({ id, kind }: Pick<PlayerRow, "id" | "kind">): boolean =>
  kind === "guest" || (kind === "bot" && GUEST_BOT_ID.test(id));
