// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {addressIn, CctpRemote, IFiatToken, VERSION} from "./CctpCommon.sol";
import {PracticeCctpMinter} from "./PracticeCctpMinter.sol";
import {PracticeCctpTransmitter} from "./PracticeCctpTransmitter.sol";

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
