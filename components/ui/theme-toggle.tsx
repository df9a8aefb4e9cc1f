"use client";

import { Monitor, Moon, Sun } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { IconButton } from "./button";
import { Menu, MenuItem } from "./menu";
import { THEME_KEY } from "./theme";

const THEMES = [
  { id: "system", label: "System", icon: Monitor },
  { id: "light", label: "Light", icon: Sun },
  { id: "dark", label: "Dark", icon: Moon },
] as const;

function applyTheme(id: string): void {
  document.documentElement.dataset.theme = id;
  try {
    localStorage.setItem(THEME_KEY, id);
  } catch {
    // Without storage the choice lasts until the page is closed.
  }
}

export function ThemeToggle(): ReactNode {
  const [chosen, setChosen] = useState<string>();
  useEffect(() => setChosen(document.documentElement.dataset.theme), []);
  const current = THEMES.find(({ id }) => id === chosen) ?? THEMES[0];
  return (
    <Menu trigger={<IconButton icon={current.icon} label={`Theme: ${current.label}`} />}>
      {THEMES.map(({ id, label, icon }) => (
        <MenuItem
          key={id}
          icon={icon}
          onSelect={() => {
            applyTheme(id);
            setChosen(id);
          }}
        >
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}
