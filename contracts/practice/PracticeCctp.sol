// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

// Stand-ins for Circle's CCTP V2. The calls, events, revert strings and order of checks are those of
// circlefin/evm-cctp-contracts. One operator has all of Circle's roles.

uint32 constant VERSION = 1;

interface IFiatToken {
    function transferFrom(address from, address to, uint256 amount) external returns (bool);
    function mint(address to, uint256 amount) external returns (bool);
    function burn(uint256 amount) external;
}

function wordOf(address account) pure returns (bytes32) {
    return bytes32(uint256(uint160(account)));
}

/// @dev The upper 12 bytes are dropped unchecked, so an address of another family pays a stranger.
function addressIn(bytes32 word) pure returns (address) {
    return address(uint160(uint256(word)));
}

abstract contract CctpPausable {
    address public immutable pauser;
    bool public paused;

    event Pause();
    event Unpause();

    constructor(address operator) {
        pauser = operator;
    }

    modifier whenNotPaused() {
        require(!paused, "Pausable: paused");
        _;
    }

    modifier onlyPauser() {
        require(msg.sender == pauser, "Pausable: caller is not the pauser");
        _;
    }

    function pause() external onlyPauser {
        paused = true;
        emit Pause();
    }

    function unpause() external onlyPauser {
        paused = false;
        emit Unpause();
    }
}

/// @title Stands in for MessageTransmitterV2
contract PracticeCctpTransmitter is CctpPausable {
    uint32 public constant version = VERSION;
    uint256 public constant maxMessageBodySize = 8192;
    uint256 public constant signatureThreshold = 2;

    uint256 private constant HEADER_BYTES = 148;
    uint256 private constant SIGNATURE_BYTES = 65;
    uint32 private constant FINALIZED = 2000;
    uint256 private constant HALF_CURVE_ORDER = 0x7FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF5D576E7357A4501DDFE92F46681B20A0;

    uint32 public immutable localDomain;
    mapping(address => bool) public isEnabledAttester;
    mapping(bytes32 => uint256) public usedNonces;

    event MessageSent(bytes message);
    event MessageReceived(
        address indexed caller,
        uint32 sourceDomain,
        bytes32 indexed nonce,
        bytes32 sender,
        uint32 indexed finalityThresholdExecuted,
        bytes messageBody
    );

    constructor(address operator, uint32 domain, address[] memory attesters) CctpPausable(operator) {
        localDomain = domain;
        for (uint256 i; i < attesters.length; ++i) isEnabledAttester[attesters[i]] = true;

        // A message as it was logged has nonce zero, and can never be received.
        usedNonces[0] = 1;
    }

    function sendMessage(uint32 domain, bytes32 recipient, bytes32 caller, uint32 minFinality, bytes calldata body)
        external
        whenNotPaused
    {
        require(domain != localDomain, "Domain is local domain");
        require(body.length <= maxMessageBodySize, "Message body exceeds max size");
        require(recipient != 0, "Recipient must be nonzero");

        bytes memory route = abi.encodePacked(VERSION, localDomain, domain, bytes32(0), wordOf(msg.sender), recipient);
        emit MessageSent(abi.encodePacked(route, caller, minFinality, uint32(0), body));
    }

    function receiveMessage(bytes calldata message, bytes calldata attestation) external whenNotPaused returns (bool) {
        checkSignatures(keccak256(message), attestation);
        require(message.length >= HEADER_BYTES, "Invalid message: too short");
        require(uint32(bytes4(message[8:12])) == localDomain, "Invalid destination domain");

        bytes32 caller = bytes32(message[108:140]);
        require(caller == 0 || caller == wordOf(msg.sender), "Invalid caller for message");
        require(uint32(bytes4(message[:4])) == VERSION, "Invalid message version");

        bytes32 nonce = bytes32(message[12:44]);
        require(usedNonces[nonce] == 0, "Nonce already used");
        usedNonces[nonce] = 1;

        deliver(message, nonce);
        return true;
    }

    function deliver(bytes calldata message, bytes32 nonce) private {
        uint32 source = uint32(bytes4(message[4:8]));
        bytes32 sender = bytes32(message[44:76]);
        PracticeCctpMessenger handler = PracticeCctpMessenger(addressIn(bytes32(message[76:108])));
        uint32 finality = uint32(bytes4(message[144:148]));
        bytes calldata body = message[HEADER_BYTES:];

        if (finality >= FINALIZED) {
            bool handled = handler.handleReceiveFinalizedMessage(source, sender, finality, body);
            require(handled, "handleReceiveFinalizedMessage() failed");
        } else {
            bool handled = handler.handleReceiveUnfinalizedMessage(source, sender, finality, body);
            require(handled, "handleReceiveUnfinalizedMessage() failed");
        }
        emit MessageReceived(msg.sender, source, nonce, sender, finality, body);
    }

    function checkSignatures(bytes32 digest, bytes calldata attestation) private view {
        require(attestation.length == signatureThreshold * SIGNATURE_BYTES, "Invalid attestation length");

        address previous;
        for (uint256 start; start < attestation.length; start += SIGNATURE_BYTES) {
            address signer = signerOf(digest, attestation[start:start + SIGNATURE_BYTES]);
            require(signer > previous, "Invalid signature order or dupe");
            require(isEnabledAttester[signer], "Invalid signature: not attester");
            previous = signer;
        }
    }

    function signerOf(bytes32 digest, bytes calldata signature) private pure returns (address signer) {
        bytes32 s = bytes32(signature[32:64]);
        uint8 v = uint8(signature[64]);
        require(uint256(s) <= HALF_CURVE_ORDER, "ECDSA: invalid signature 's' value");
        require(v == 27 || v == 28, "ECDSA: invalid signature 'v' value");

        signer = ecrecover(digest, v, bytes32(signature[:32]), s);
        require(signer != address(0), "ECDSA: invalid signature");
    }
}

/// @notice Another chain's domain, its token messenger and its USDC.
struct CctpRemote {
    uint32 domain;
    bytes32 messenger;
    bytes32 token;
}

/// @title Stands in for TokenMinterV2, for one token
contract PracticeCctpMinter is CctpPausable {
    address public immutable localTokenMessenger = msg.sender;
    mapping(address => uint256) public burnLimitsPerMessage;
    mapping(uint32 domain => mapping(bytes32 remoteToken => address)) public getLocalToken;

    constructor(address operator, address token, uint256 burnLimit, CctpRemote[] memory remotes)
        CctpPausable(operator)
    {
        burnLimitsPerMessage[token] = burnLimit;
        for (uint256 i; i < remotes.length; ++i) getLocalToken[remotes[i].domain][remotes[i].token] = token;
    }

    modifier onlyMessenger() {
        require(msg.sender == localTokenMessenger, "Caller not local TokenMessenger");
        _;
    }

    function burn(address token, uint256 amount) external whenNotPaused onlyMessenger {
        require(burnLimitsPerMessage[token] > 0, "Burn token not supported");
        require(amount <= burnLimitsPerMessage[token], "Burn amount exceeds per tx limit");
        IFiatToken(token).burn(amount);
    }

    function mint(uint32 source, bytes32 burnToken, address to, uint256 amount)
        external
        whenNotPaused
        onlyMessenger
        returns (address token)
    {
        token = getLocalToken[source][burnToken];
        require(token != address(0), "Mint token not supported");
        require(IFiatToken(token).mint(to, amount), "Mint operation failed");
    }
}

/// @title Stands in for TokenMessengerV2
/// @notice It creates its transmitter and then its minter, so that one transaction sets a chain up.
contract PracticeCctpMessenger {
    uint32 public constant messageBodyVersion = VERSION;
    uint256 public constant MIN_FEE_MULTIPLIER = 10_000_000;

    uint256 private constant BODY_BYTES = 228;
    uint32 private constant LOWEST_FINALITY = 500;

    address public immutable feeRecipient;
    address public immutable owner;
    PracticeCctpTransmitter public immutable localMessageTransmitter;
    PracticeCctpMinter public immutable localMinter;

    mapping(uint32 => bytes32) public remoteTokenMessengers;
    mapping(address => bool) public isDenylisted;
    uint256 public minFee;

    event DepositForBurn(
        address indexed burnToken,
        uint256 amount,
        address indexed depositor,
        bytes32 mintRecipient,
        uint32 destinationDomain,
        bytes32 destinationTokenMessenger,
        bytes32 destinationCaller,
        uint256 maxFee,
        uint32 indexed minFinalityThreshold,
        bytes hookData
    );
    event MintAndWithdraw(
        address indexed mintRecipient, uint256 amount, address indexed mintToken, uint256 feeCollected
    );

    struct Burn {
        uint256 amount;
        uint32 domain;
        bytes32 recipient;
        address token;
        bytes32 caller;
        uint256 maxFee;
        uint32 minFinality;
    }

    constructor(
        address operator,
        uint32 domain,
        address[] memory attesters,
        address token,
        uint256 burnLimit,
        CctpRemote[] memory remotes
    ) {
        owner = operator;
        feeRecipient = operator;
        localMessageTransmitter = new PracticeCctpTransmitter(operator, domain, attesters);
        localMinter = new PracticeCctpMinter(operator, token, burnLimit, remotes);
        for (uint256 i; i < remotes.length; ++i) remoteTokenMessengers[remotes[i].domain] = remotes[i].messenger;
    }

    modifier notDenylisted() {
        require(!isDenylisted[msg.sender] && !isDenylisted[tx.origin], "Denylistable: account is on denylist");
        _;
    }

    modifier onlyDenylister() {
        require(msg.sender == owner, "Denylistable: caller is not denylister");
        _;
    }

    modifier onlyFromRemote(uint32 domain, bytes32 sender) {
        require(msg.sender == address(localMessageTransmitter), "Invalid message transmitter");
        require(sender != 0 && sender == remoteTokenMessengers[domain], "Remote TokenMessenger unsupported");
        _;
    }

    function denylist(address account) external onlyDenylister {
        isDenylisted[account] = true;
    }

    function unDenylist(address account) external onlyDenylister {
        isDenylisted[account] = false;
    }

    function setMinFee(uint256 fee) external {
        require(msg.sender == owner, "Caller is not the min fee controller");
        require(fee < MIN_FEE_MULTIPLIER, "Min fee too high");
        minFee = fee;
    }

    function getMinFeeAmount(uint256 amount) external view returns (uint256) {
        require(minFee == 0 || amount > 1, "Amount too low");
        return leastFee(amount);
    }

    function depositForBurn(
        uint256 amount,
        uint32 destinationDomain,
        bytes32 mintRecipient,
        address burnToken,
        bytes32 destinationCaller,
        uint256 maxFee,
        uint32 minFinalityThreshold
    ) external notDenylisted {
        send(Burn(amount, destinationDomain, mintRecipient, burnToken, destinationCaller, maxFee, minFinalityThreshold), "");
    }

    function depositForBurnWithHook(
        uint256 amount,
        uint32 destinationDomain,
        bytes32 mintRecipient,
        address burnToken,
        bytes32 destinationCaller,
        uint256 maxFee,
        uint32 minFinalityThreshold,
        bytes calldata hookData
    ) external notDenylisted {
        require(hookData.length > 0, "Hook data is empty");
        send(
            Burn(amount, destinationDomain, mintRecipient, burnToken, destinationCaller, maxFee, minFinalityThreshold),
            hookData
        );
    }

    function handleReceiveFinalizedMessage(uint32 source, bytes32 sender, uint32, bytes calldata body)
        external
        onlyFromRemote(source, sender)
        returns (bool)
    {
        pay(source, body);
        return true;
    }

    function handleReceiveUnfinalizedMessage(uint32 source, bytes32 sender, uint32 finality, bytes calldata body)
        external
        onlyFromRemote(source, sender)
        returns (bool)
    {
        require(finality >= LOWEST_FINALITY, "Unsupported finality threshold");
        pay(source, body);
        return true;
    }

    function leastFee(uint256 amount) private view returns (uint256) {
        uint256 fee = amount * minFee / MIN_FEE_MULTIPLIER;
        return minFee > 0 && fee == 0 ? 1 : fee;
    }

    function send(Burn memory burn, bytes memory hook) private {
        require(burn.amount > 0, "Amount must be nonzero");
        require(burn.recipient != 0, "Mint recipient must be nonzero");
        require(burn.maxFee < burn.amount, "Max fee must be less than amount");
        require(burn.maxFee >= leastFee(burn.amount), "Insufficient max fee");

        bytes32 remote = remoteTokenMessengers[burn.domain];
        require(remote != 0, "No TokenMessenger for domain");

        bool taken = IFiatToken(burn.token).transferFrom(msg.sender, address(localMinter), burn.amount);
        require(taken, "Transfer operation failed");
        localMinter.burn(burn.token, burn.amount);

        // The two zeros are the fee and the expiry, which the attestation service fills in.
        bytes memory fields = abi.encode(burn.token, burn.recipient, burn.amount, msg.sender, burn.maxFee, 0, 0);
        localMessageTransmitter.sendMessage(
            burn.domain, remote, burn.caller, burn.minFinality, abi.encodePacked(VERSION, fields, hook)
        );
        emit DepositForBurn(
            burn.token,
            burn.amount,
            msg.sender,
            burn.recipient,
            burn.domain,
            remote,
            burn.caller,
            burn.maxFee,
            burn.minFinality,
            hook
        );
    }

    function pay(uint32 source, bytes calldata body) private {
        require(body.length >= BODY_BYTES, "Invalid burn message: too short");
        require(uint32(bytes4(body[:4])) == VERSION, "Invalid message body version");

        (bytes32 burnToken, bytes32 recipient, uint256 amount,, uint256 maxFee, uint256 fee, uint256 expiry) =
            abi.decode(body[4:BODY_BYTES], (bytes32, bytes32, uint256, bytes32, uint256, uint256, uint256));
        require(expiry == 0 || expiry > block.number, "Message expired and must be re-signed");
        require(fee == 0 || fee < amount, "Fee equals or exceeds amount");
        require(fee <= maxFee, "Fee exceeds max fee");

        address token = localMinter.mint(source, burnToken, addressIn(recipient), amount - fee);
        if (fee > 0) localMinter.mint(source, burnToken, feeRecipient, fee);
        emit MintAndWithdraw(addressIn(recipient), amount - fee, token, fee);
    }
}
