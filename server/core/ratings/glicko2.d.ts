/** The part of the glicko2 package that is used here. It ships no types. */
declare module "glicko2" {
  interface Player {
    getRating(): number;
    getRd(): number;
    getVol(): number;
    addResult(opponent: Player, score: number): void;
    update_rank(): void;
  }

  const glicko2: {
    Glicko2: new (settings: { tau: number }) => {
      makePlayer(rating: number, deviation: number, volatility: number): Player;
    };
  };
  export default glicko2;
}
