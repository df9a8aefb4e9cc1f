import { type Provider, readObject, readSessionId } from "./provider";
import type { SessionRow } from "./session-rows";

function below({ url }: SessionRow, path: string): string {
  const target = new URL(url);
  target.pathname = target.pathname.replace(/\/*$/, "") + path;
  return target.href;
}

const pathId = ({ allocation }: SessionRow): string => encodeURIComponent(allocation?.id ?? "");

/** The HTTP bridge in front of Epic Online Services' Sessions API. Its calls carry no key and no signature. */
export const eosBridgeProvider: Provider = {
  idempotent: false,
  async create(row, { teams }) {
    const [player1, player2] = teams.flatMap(({ players }) => players.map(({ id }) => id));
    return { method: "POST", url: below(row, "/matchmaking"), body: JSON.stringify({ player1, player2 }) };
  },
  read(body) {
    const reply = readObject(body);
    return { id: readSessionId("session_id", reply.session_id), connection: reply };
  },
  start: async (row) => ({ method: "POST", url: below(row, `/session/start/${pathId(row)}`) }),
  destroy: async (row) => ({ method: "DELETE", url: below(row, `/session/${pathId(row)}`) }),
};
