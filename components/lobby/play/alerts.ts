import { useEffect } from "react";
import { useLobby, useQueueName } from "../context";
import { Stored } from "../stored";

export const soundOff = new Stored<boolean>("sound-off");

const CHIME_HZ = [523.25, 659.25, 1046.5];
const NOTE_GAP_SECONDS = 0.12;
const NOTE_SECONDS = 0.6;

let audio: AudioContext | undefined;

/** A browser lets a page make sound only once it has been touched. */
function unlockSound(): void {
  if (typeof AudioContext === "undefined") return;
  audio ??= new AudioContext();
  audio.resume().catch(() => {});
}

function chime(): void {
  if (soundOff.get()) return;
  unlockSound();
  if (audio?.state !== "running") return;
  for (const [index, frequency] of CHIME_HZ.entries()) {
    const startsAt = audio.currentTime + index * NOTE_GAP_SECONDS;
    const note = new OscillatorNode(audio, { type: "triangle", frequency });
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setValueAtTime(0.25, startsAt).exponentialRampToValueAtTime(0.001, startsAt + NOTE_SECONDS);
    note.connect(volume).connect(audio.destination);
    note.start(startsAt);
    note.stop(startsAt + NOTE_SECONDS);
  }
}

/** Call it from a click that starts a wait, when the reason for the question is plain. */
export function askToNotify(): void {
  if (typeof Notification !== "undefined" && Notification.permission === "default")
    void Notification.requestPermission();
}

function notify(matchId: string, queueName: string): Notification | null {
  if (typeof Notification === "undefined" || Notification.permission !== "granted") return null;
  try {
    // The tag makes one notification of those from several tabs.
    const shown = new Notification("Match found", {
      body: `Your ${queueName} match is waiting.`,
      tag: matchId,
      icon: "/icon.svg",
    });
    shown.onclick = () => focus();
    return shown;
  } catch {
    // Phones allow notifications only from a service worker.
    return null;
  }
}

/** Calls the player back when a match is found: a sound, the tab's title, and a notification if they look elsewhere. */
export function useReadyCheckAlert(): void {
  const { match } = useLobby().state;
  const queueName = useQueueName()(match?.queue ?? "");
  // Without a ready check, the match itself is the news.
  const callingId = match && (match.answer === null || match.readyCheckSeconds === 0) ? match.id : null;

  useEffect(() => {
    addEventListener("click", unlockSound, { once: true });
    return () => removeEventListener("click", unlockSound);
  }, []);

  useEffect(() => {
    if (!callingId) return;
    const { title } = document;
    document.title = "Match found! · Matchwright";
    chime();
    const shown = document.hidden || !document.hasFocus() ? notify(callingId, queueName) : null;
    return () => {
      document.title = title;
      shown?.close();
    };
  }, [callingId, queueName]);
}
