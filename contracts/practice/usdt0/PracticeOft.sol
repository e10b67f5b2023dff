// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {MessagingFee, MessagingParams, MessagingReceipt, Origin, PracticeEndpoint} from "./PracticeEndpoint.sol";
import {PracticeUsdt0} from "./PracticeUsdt0.sol";

/// @title A stand-in for USDT0's OFT, for a token with six decimals
/// @notice On the token's home chain it locks and releases. Elsewhere it burns and mints.
contract PracticeOft {
    using SafeERC20 for IERC20;

    struct SendParam {
        uint32 dstEid;
        bytes32 to;
        uint256 amountLD;
        uint256 minAmountLD;
        bytes extraOptions;
        bytes composeMsg;
        bytes oftCmd;
    }

    uint8 public constant sharedDecimals = 6;

    address public immutable token;
    PracticeEndpoint public immutable endpoint;
    bool public immutable approvalRequired;
    address private immutable OWNER;

    mapping(uint32 eid => bytes32) public peers;

    event OFTSent(
        bytes32 indexed guid,
        uint32 dstEid,
        address indexed fromAddress,
        uint256 amountSentLD,
        uint256 amountReceivedLD
    );
    event OFTReceived(
        bytes32 indexed guid, uint32 srcEid, address indexed toAddress, uint256 amountReceivedLD
    );

    error NoPeer(uint32 eid);
    error OnlyPeer(uint32 eid, bytes32 sender);
    error OnlyEndpoint(address caller);
    error NotEnoughNative(uint256 value);
    error SlippageExceeded(uint256 amountLD, uint256 minAmountLD);
    error AmountSDOverflowed(uint256 amountSD);

    constructor(address carried, PracticeEndpoint through, bool locks, address owner) {
        token = carried;
        endpoint = through;
        approvalRequired = locks;
        OWNER = owner;
        through.setDelegate(owner);
    }

    function setPeer(uint32 eid, bytes32 peer) external {
        require(msg.sender == OWNER);
        peers[eid] = peer;
    }

    function allowInitializePath(Origin calldata origin) external view returns (bool) {
        return peers[origin.srcEid] == origin.sender;
    }

    function quoteSend(SendParam calldata param, bool) external view returns (MessagingFee memory) {
        return endpoint.quote(_paramsOf(param), address(this));
    }

    function send(SendParam calldata param, MessagingFee calldata fee, address refundTo)
        external
        payable
        returns (MessagingReceipt memory receipt, uint256 sent, uint256 received)
    {
        require(msg.value == fee.nativeFee, NotEnoughNative(msg.value));
        (sent, received) = (param.amountLD, param.amountLD);

        if (approvalRequired) IERC20(token).safeTransferFrom(msg.sender, address(this), sent);
        else PracticeUsdt0(token).crosschainBurn(msg.sender, sent);

        receipt = endpoint.send{value: msg.value}(_paramsOf(param), refundTo);
        emit OFTSent(receipt.guid, param.dstEid, msg.sender, sent, received);
    }

    /// @dev As in LayerZero's OFT, only the last 20 bytes of the recipient count.
    function lzReceive(Origin calldata origin, bytes32 guid, bytes calldata message, address, bytes calldata)
        external
        payable
    {
        require(msg.sender == address(endpoint), OnlyEndpoint(msg.sender));
        require(peers[origin.srcEid] == origin.sender, OnlyPeer(origin.srcEid, origin.sender));

        address to = address(bytes20(message[12:32]));
        uint256 amount = uint64(bytes8(message[32:40]));

        if (approvalRequired) IERC20(token).safeTransfer(to, amount);
        else PracticeUsdt0(token).crosschainMint(to == address(0) ? address(0xdead) : to, amount);
        emit OFTReceived(guid, origin.srcEid, to, amount);
    }

    function _paramsOf(SendParam calldata param) private view returns (MessagingParams memory) {
        uint256 amount = param.amountLD;
        require(amount >= param.minAmountLD, SlippageExceeded(amount, param.minAmountLD));
        require(amount <= type(uint64).max, AmountSDOverflowed(amount));
        require(peers[param.dstEid] != 0, NoPeer(param.dstEid));

        bytes memory message = abi.encodePacked(param.to, uint64(amount));
        return MessagingParams(param.dstEid, peers[param.dstEid], message, param.extraOptions, false);
    }
}
