require("assay-vc/hardhat");

// With no `solidity` here, the plugin compiles offline with the solc that Assay itself uses.
module.exports = { assay: {} };
