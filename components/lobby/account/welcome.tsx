import { LogIn, Play } from "lucide-react";
import { type FormEvent, type ReactNode, useState } from "react";
import { LIMITS } from "@/client";
import { errorMessage } from "@/components/ui/errors";
import { Field } from "@/components/ui/field";
import { formatCount } from "@/components/ui/format";
import { Input } from "@/components/ui/input";
import { Notice } from "@/components/ui/notice";
import type { LobbyView } from "@/server/features/queues/lobby-view";
import { playAsGuest, signIn } from "../identity";
import { TeamPips } from "../play/queue-card";
import { Action, HEADLINE, LARGE_CONTROL, Panel, Screen } from "../scenery";

const VERSUS = [{ size: 5 }, { size: 5 }];

export function Welcome({ lobby, farewell }: { lobby: LobbyView; farewell: string | null }): ReactNode {
  const [hasAccount, setHasAccount] = useState(false);
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string>();
  const asGuest = lobby.guestPlay && !hasAccount;
  const waiting = lobby.queues.reduce((sum, queue) => sum + queue.waiting, 0);
  const isInvited = new URLSearchParams(location.search).has("party");

  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const text = (name: string): string => String(form.get(name));
    setBusy(true);
    void (asGuest ? playAsGuest(text("name")) : signIn(text("username"), text("password")))
      .catch((error: unknown) => setFailure(errorMessage(error)))
      .finally(() => setBusy(false));
  };

  return (
    <Screen>
      <div className="lobby-enter m-auto flex w-full max-w-md flex-col items-center gap-7 pb-[10vh] text-center">
        <TeamPips teams={VERSUS} large />
        <div>
          <h1 className={`${HEADLINE} text-4xl sm:text-5xl`}>
            Find your <span className="block text-accent">next match</span>
          </h1>
          <p className="mt-3 text-base text-muted">
            {isInvited
              ? "You are invited to a party."
              : `${formatCount(lobby.queues.length, "queue")} open${waiting > 0 ? `, ${formatCount(waiting, "player")} searching` : ""}`}
          </p>
        </div>
        <Panel className="w-full p-5 text-left sm:p-6">
          <form key={String(asGuest)} onSubmit={submit} className="space-y-4">
            {farewell && <Notice tone="warning">{farewell}</Notice>}
            {asGuest ? (
              <Field label="Your name">
                <Input
                  name="name"
                  required
                  pattern=".*\S.*"
                  maxLength={LIMITS.nameLength}
                  autoComplete="nickname"
                  autoFocus
                  className={LARGE_CONTROL}
                />
              </Field>
            ) : (
              <SignInFields />
            )}
            {failure && <Notice tone="danger">{failure}</Notice>}
            <Action type="submit" icon={asGuest ? Play : LogIn} busy={busy}>
              {asGuest ? "Play as guest" : "Sign in"}
            </Action>
          </form>
        </Panel>
        {lobby.guestPlay ? (
          <button
            type="button"
            className="link -mt-2 p-2"
            onClick={() => {
              setHasAccount(!hasAccount);
              setFailure(undefined);
            }}
          >
            {hasAccount ? "Play as a guest instead" : "I have an account"}
          </button>
        ) : (
          <p className="text-muted">Guest play is off here. Sign in, or open the lobby from your game.</p>
        )}
      </div>
    </Screen>
  );
}

function SignInFields(): ReactNode {
  return (
    <>
      <Field label="Username">
        <Input
          name="username"
          required
          autoComplete="username"
          autoCapitalize="none"
          autoFocus
          className={LARGE_CONTROL}
        />
      </Field>
      <Field label="Password">
        <Input name="password" type="password" required autoComplete="current-password" className={LARGE_CONTROL} />
      </Field>
    </>
  );
}
