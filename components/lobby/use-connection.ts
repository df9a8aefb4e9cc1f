import { useEffect, useState } from "react";
import { type ConnectionState, MatchwrightClient, type PlayerState } from "@/client";
import { credentials, signOut } from "./identity";

export interface Live {
  client: MatchwrightClient;
  connection: ConnectionState;
  state: PlayerState | null;
}

/** Keeps a client for whoever is signed in. When the server will not have them, signs them out and says why. */
export function useConnection(identity: string | null): { live: Live | null; farewell: string | null } {
  const [live, setLive] = useState<Live & { identity: string }>();
  const [farewell, setFarewell] = useState<string | null>(null);
  const [attempt, setAttempt] = useState(0);

  useEffect(() => {
    if (identity === null) return;
    const { areOutdated, ...tokens } = credentials();
    const client = new MatchwrightClient({ url: location.origin, ...tokens });
    const show = (): void => setLive({ identity, client, connection: client.connection, state: client.state });
    client.on("state", show);
    client.on("connection", ({ status, error }) => {
      if (status === "connected") setFarewell(null);
      if (status !== "closed") return show();
      setLive(undefined);
      if (!error) return;
      if (areOutdated()) return setAttempt(attempt + 1);
      setFarewell(
        error.code === "unauthorized" ? "You have been signed out, or your link has expired." : error.message,
      );
      signOut();
    });
    return () => client.close();
  }, [identity, attempt]);

  return { live: live?.identity === identity ? live : null, farewell };
}
