// By default the ids are hashes of absolute paths, so the output would differ between checkouts.
module.exports = { optimization: { moduleIds: "natural", chunkIds: "natural" } };
