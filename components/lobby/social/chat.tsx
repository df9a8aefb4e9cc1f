import clsx from "clsx";
import { SendHorizontal } from "lucide-react";
import { type FormEvent, type ReactNode, useEffect, useRef, useState } from "react";
import type { StoredMessage } from "@/client";
import { Button } from "@/components/ui/button";
import { formatDateTime } from "@/components/ui/format";
import { Input } from "@/components/ui/input";
import { toastError } from "@/components/ui/toast";
import { useAction, useLobby } from "../context";
import { EYEBROW, LARGE_CONTROL, Panel } from "../scenery";
import { useBlocks } from "./blocks";
import { type Room, TYPING_EVERY_MS, TYPING_SIGNAL, useRoom } from "./use-room";

const MESSAGE_LENGTH = 500;
/** A reader this near the end is following, and is kept there. */
const NEAR_END_PX = 60;

/** A message that is a text or has one. Anything else is a game's own data. */
function textOf({ message }: StoredMessage): string | null {
  const text = typeof message === "object" && message !== null && "text" in message ? message.text : message;
  return typeof text === "string" ? text : null;
}

export function MatchChat({ channel }: { channel: string }): ReactNode {
  const room = useRoom(channel);
  return (
    <Panel aria-label="Match chat">
      <div className="p-4">
        <h2 className={EYEBROW}>Match chat</h2>
        <p className="mt-1.5 flex items-center gap-1.5 text-xs text-muted">
          <span aria-hidden className="size-1.5 shrink-0 rounded-full bg-success" />
          <span className="line-clamp-2 wrap-anywhere">
            {room.online.size} online{room.online.size > 0 && `: ${[...room.online.values()].join(", ")}`}
          </span>
        </p>
      </div>
      <Chat room={room} audience="match" />
    </Panel>
  );
}

export function Chat({ room, audience }: { room: Room; audience: "party" | "match" }): ReactNode {
  const { player } = useLobby().state;
  const { isBlocked } = useBlocks();
  const [loading, run] = useAction();
  const log = useRef<HTMLDivElement>(null);
  const isFollowing = useRef(true);
  const messages = room.messages.filter((message) => textOf(message) !== null && !isBlocked(message.publisher));
  const typists = room.typing.flatMap((id) =>
    id === player.id || isBlocked(id) ? [] : (room.online.get(id) ?? "Someone"),
  );
  const last = messages.at(-1);
  const { loadEarlier } = room;

  useEffect(() => {
    if (isFollowing.current || last?.publisher === player.id) log.current?.scrollTo(0, log.current.scrollHeight);
  }, [last, player.id]);

  return (
    <div className="border-t">
      <div
        ref={log}
        role="log"
        aria-label={`Messages of the ${audience}`}
        tabIndex={0}
        onScroll={({ currentTarget: box }) =>
          (isFollowing.current = box.scrollHeight - box.scrollTop - box.clientHeight < NEAR_END_PX)
        }
        className={clsx(
          "relative flex flex-col gap-1 overflow-y-auto px-4 pt-3 -outline-offset-2",
          audience === "match" ? "h-48 lg:h-72" : "h-48",
        )}
      >
        {loadEarlier && (
          <Button size="sm" variant="ghost" busy={loading} onClick={() => run(loadEarlier)}>
            Earlier messages
          </Button>
        )}
        {messages.length === 0 && <p className="m-auto text-muted">No messages yet. Say hello!</p>}
        {messages.map((message, index) => (
          <Bubble
            key={message.timetoken}
            message={message}
            isOwn={message.publisher === player.id}
            isRun={messages[index - 1]?.publisher === message.publisher}
          />
        ))}
      </div>
      <p className="h-6 truncate px-4 text-xs leading-6 text-muted italic">
        {typists.length > 2
          ? "Several players are typing…"
          : typists.length > 0 && `${typists.join(" and ")} ${typists.length > 1 ? "are" : "is"} typing…`}
      </p>
      <Composer channel={room.channel} audience={audience} />
    </div>
  );
}

function Bubble({ message, isOwn, isRun }: { message: StoredMessage; isOwn: boolean; isRun: boolean }): ReactNode {
  return (
    <div className={clsx("max-w-[88%]", isOwn ? "self-end" : "self-start", !isRun && "mt-1")}>
      <p className={isOwn || isRun ? "sr-only" : "mb-0.5 truncate text-xs font-semibold text-muted"}>
        {message.publisherName ?? "Server"}
      </p>
      <p
        dir="auto"
        className={clsx(
          "w-fit overflow-hidden rounded-xl px-3 py-1.5 wrap-anywhere",
          message.fromServer ? "bg-warning-soft" : isOwn ? "bg-accent-soft" : "bg-subtle",
        )}
      >
        {textOf(message)}
      </p>
    </div>
  );
}

function Composer({ channel, audience }: { channel: string; audience: string }): ReactNode {
  const { client, state } = useLobby();
  const [text, setText] = useState("");
  const signalledAtMs = useRef(0);
  const silence = state.ban ?? state.mute;
  if (silence) {
    const until = silence.until ? ` until ${formatDateTime(silence.until)}` : "";
    return (
      <p className="px-4 pb-4 wrap-anywhere text-warning">
        You are {state.ban ? "banned" : "muted"}
        {until}: {silence.reason}
      </p>
    );
  }

  const type = (typed: string): void => {
    setText(typed);
    if (!typed || Date.now() - signalledAtMs.current < TYPING_EVERY_MS) return;
    signalledAtMs.current = Date.now();
    client.channels.signal(channel, true, { type: TYPING_SIGNAL }).catch(() => {});
  };
  const send = (event: FormEvent): void => {
    event.preventDefault();
    if (!text.trim()) return;
    setText("");
    signalledAtMs.current = 0;
    client.channels.publish(channel, { text: text.trim() }, { type: "chat" }).catch((error: unknown) => {
      setText((typedSince) => typedSince || text);
      toastError(error);
    });
  };
  return (
    <form onSubmit={send} className="flex gap-2 px-3 pb-3">
      <Input
        aria-label={`Message to the ${audience}`}
        placeholder={`Message the ${audience}`}
        maxLength={MESSAGE_LENGTH}
        autoComplete="off"
        enterKeyHint="send"
        value={text}
        onChange={(event) => type(event.target.value)}
        className={`${LARGE_CONTROL} flex-1`}
      />
      <Button type="submit" size="icon" icon={SendHorizontal} aria-label="Send" className="size-11! rounded-lg!" />
    </form>
  );
}
