import { type Provider, readObject, readSessionId, type Session, URL_FIELD } from "./provider";

function below({ url }: Session, path: string): string {
  const target = new URL(url);
  target.pathname = target.pathname.replace(/\/*$/, "") + path;
  return target.href;
}

/** The bridge does not decode its paths, so only a character that could change the route, or break it, is encoded. */
const pathId = ({ allocation }: Session): string =>
  (allocation?.id ?? "").replace(/[^:@|$&+,=[\]]+/g, (text) => encodeURIComponent(text));

/** The HTTP bridge in front of Epic Online Services' Sessions API. Its calls carry no key and no signature. */
export const eosBridge = {
  name: "eos-bridge",
  label: "EOS bridge",
  fields: [URL_FIELD],
  refuses: ({ min, max }) => (min === 2 && max === 2 ? null : "serves matches of exactly two players; use webhook"),
  calls: {
    idempotent: false,
    namesByPlayers: true,
    create(session, { teams }) {
      const [player1, player2] = teams.flatMap(({ players }) => players.map(({ id }) => id));
      return { method: "POST", url: below(session, "/matchmaking"), body: JSON.stringify({ player1, player2 }) };
    },
    read(body) {
      const reply = readObject(body);
      return { id: readSessionId("session_id", reply.session_id), connection: reply };
    },
    start: (session) => ({ method: "POST", url: below(session, `/session/start/${pathId(session)}`) }),
    destroy: (session) => ({ method: "DELETE", url: below(session, `/session/${pathId(session)}`) }),
  },
} as const satisfies Provider;
