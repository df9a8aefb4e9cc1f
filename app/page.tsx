import type { Metadata } from "next";
import type { ReactNode } from "react";
import { LobbyApp } from "@/components/lobby/lobby-app";
import "@/components/lobby/lobby.css";

export const metadata: Metadata = { title: "Lobby · Matchwright" };

export default function LobbyPage(): ReactNode {
  return <LobbyApp />;
}
