/** The part of the yauzl package that is used here. It ships no types. */
declare module "yauzl" {
  interface Entry {
    fileName: string;
  }

  interface ZipFile {
    entryCount: number;
    eachEntry(): AsyncIterable<Entry>;
    openReadStreamPromise(entry: Entry): Promise<AsyncIterable<Buffer>>;
  }

  const yauzl: {
    fromBufferPromise(bytes: Buffer, options: { lazyEntries: true; validateEntrySizes: boolean }): Promise<ZipFile>;
  };
  export default yauzl;
}
